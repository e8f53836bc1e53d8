"""What the real tracks and plans hold."""

# Points, first time and greatest altitude in feet, as other programs read them.
RECORDS = {
    "FlightAware_ACA870_CYUL_LFPG_20180315.kml": (378, "2018-03-15T01:50", 37_001),
    "FlightAware_AFR10_LFPG_KJFK_20180315.kml": (394, "2018-03-15T15:38", 36_001),
    "FlightAware_BAW92_CYYZ_EGLL_20180315.kml": (418, "2018-03-16T00:09", 40_000),
    "FlightAware_SAS7487_ENCN_GCLP_20221015.kml": (632, "2022-10-15T05:49", 39_049),
    "FlightAware_TSC396_CYUL_LFPG_20180315.kml": (336, "2018-03-15T02:28", 37_001),
    "fr24_TK1762_20250126.csv": (938, "2025-01-26T10:05", 37_025),
    "fr24_VB7083-32eca57a.kml": (393, "2023-11-22T02:13", 34_050),
    "iagos_DLH_FRA_DTW_20190105.nc": (8088, "2019-01-05T10:37", 37_992),
    "opensky_RYR880W_EDDB_LEMD_20230105.parquet": (11_414, "2023-01-05T09:38", 126_300),
    "pycontrails_A359_natl_20190105.csv": (162, "2019-01-05T01:19", 36_000),
}
# The first level, those stepped to, and the place of one step, from each plan's own summary.
PLANS = {
    "simbrief_LEBL_KJFK_MD11.xml": (340, [360], (51.167, -53.233)),  # At TUDEP.
    "simbrief_LFPO_KMIA_A35K.json": (340, [360, 380, 400], (44, -50)),  # To FL380.
}
