extends: thesis-90-october
description: The same Octobers, with hydrogen stores emptied each New Year (thesis section 6.4.2).
operation: {hydrogen_carry_over: false}
