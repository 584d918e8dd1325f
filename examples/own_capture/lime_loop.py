"""A plant of one's own that takes CO2 from the air, and emits some in making its lime."""

from remod.components import Technology, parameter


class LimeLoop(Technology):
    """Runs in every hour. Its stock is its electric load."""

    kind = "lime_loop"

    capture = parameter("t/MWh", "CO2 taken from the air per MWh of electricity.")
    slip = parameter("t/MWh", "CO2 that its kiln emits per MWh.", 0)

    def expected_load(self):
        return self.stock

    def begin_hour(self):
        self.use("electricity", self.stock)
        self.use("co2", self.stock * self.capture)  # GW times t/MWh are kt an hour
        self.supply("co2", self.stock * self.slip)
