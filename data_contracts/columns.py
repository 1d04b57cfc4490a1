"""Columns that several datasets share, so that one quantity has one name."""

from esot.data_contracts.contract import INTEGER, TEXT, TIME, Column

STORM = Column("storm", TEXT, "NHC's id, such as AL062018; `unassigned` where no storm is known")
RUN_ID = Column("run_id", TEXT, "Digest of the inputs and settings")
REGION = Column("region", TEXT, "Region of the plan, in lower case")
CYCLE = Column("cycle", TIME, "Forecast cycle, from which lead hours count")
PUBLISHED_AT = Column("published_at", TIME, "When the forecast could first be used")
COUNTY_FIPS = Column("county_fips", TEXT, "Five-digit FIPS code")
COUNTY = Column("county", TEXT, "Census name, without “County”")
SHELTER_CLASS = Column("shelter_class", INTEGER, "Priority class; 1 opens first", low=1)
