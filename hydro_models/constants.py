"""Physical constants and unit factors, shared by every model."""

GRAVITY_M_S2 = 9.81
WATER_DENSITY_KG_M3 = 1000.0
#: Hydraulic power of 1 m3/s falling 1 m.
MW_PER_M3S_M = GRAVITY_M_S2 * WATER_DENSITY_KG_M3 / 1e6

SECONDS_PER_DAY = 86_400.0
HOURS_PER_DAY = 24.0
GWH_PER_MW_DAY = HOURS_PER_DAY / 1e3
DAYS_PER_YEAR = 365.25
M3_PER_GL = 1e6
GL_PER_M3S_DAY = SECONDS_PER_DAY / M3_PER_GL
