# All that is French stands in france.csv, with each figure's status and source. Costs and physics
# are those of `germany`; docs/countries.md says what else is shared.
extends: germany
country: france.csv
description: France, all sectors, from 2019 to 90 % less CO2 than in 1990 by 2050.
