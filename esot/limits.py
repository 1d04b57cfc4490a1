"""Sizes beyond which input is refused at once. Each is well above real use."""

FILE_BYTES = 100 * 2**20  # NHC's largest archives are about 1 MB, all of HURDAT2 about 7 MB
EXPANDED_BYTES = 500 * 2**20
ARCHIVE_MEMBERS = 1_000
ALERT_BYTES = 50 * 2**20  # 500 tropical warnings are about 4 MB
ALERTS = 10_000
HISTORY_ROWS = 5_000_000
PRODUCT_FILES = 100_000
TABLE_BYTES = 500 * 2**20  # a national shelter list is about 40 MB as CSV, and 150 MB as GeoJSON
TABLE_EXPANDED_BYTES = 4000 * 2**20  # a shapefile pads each text to its field's width, so that list can pass 1,000 MB
TABLE_ROWS = 300_000  # it has about 70,000 rows
TABLE_CELLS = 32_000_000  # and 5 million cells
TABLE_COLUMNS = 1_000
PEOPLE = 100_000_000
CLASSES = 50
PERIODS = 120
PATHS = 2_000_000
SIMULATED_VALUES = 200_000_000  # paths x periods x counties
SWEEP_RUNS = 1_000
