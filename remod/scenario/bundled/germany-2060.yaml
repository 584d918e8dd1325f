extends: germany
description: >-
  Germany planned for ten more years under the limit of 2050: a check that the tail of `germany`
  stands in for them.

years: {last: 2060}
co2: {reduction: null, limit_mt: {2019: 732.6, 2050: 99}}
