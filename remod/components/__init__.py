"""What things are: their parameters, state and physical limits.

A plug-in's own kind subclasses `Technology` (or `Component`, if it has no stock). `framework` holds
those; the other folders hold the built-in kinds by topic, and `kinds` finds them.
"""

import sys

from remod.components.framework.balance import carrier
from remod.components.framework.base import Component, action
from remod.components.framework.declarations import efficiency, link, parameter, state, text
from remod.components.framework.technology import Technology
from remod.components.kinds import MODULES

__all__ = ["Component", "Technology", "action", "carrier", "efficiency", "link", "parameter"]
__all__ += ["state", "text"]

# Stored plug-ins that extend a built-in kind name its module without the topic's folder.
for _name in MODULES:
    sys.modules.setdefault(f"{__name__}.{_name.rpartition('.')[2]}", sys.modules[_name])
