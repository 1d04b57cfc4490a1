"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

DEFAULT_OUT = Path("esot-output")

Storm = Annotated[str | None, Argument(help="AL062018, florence-2018, or an unambiguous name.", show_default=False)]
Out = Annotated[Path, Option(metavar="DIR", help="Folder for datasets, reports and the cache.")]
Offline = Annotated[bool, Option("--offline", help="Never use the network.")]
Plan = Annotated[Path | None, Option(metavar="FILE", help="Shelter plan, CSV or xlsx. Default: SC's Central region.")]
Population = Annotated[Path | None, Option(metavar="FILE", help="People who may need a place, by county.")]
State = Annotated[str, Option(metavar="XX", help="The plan's state.")]
Config = Annotated[Path | None, Option(metavar="FILE.toml", help="Settings.")]
Set = Annotated[list[str] | None, Option("--set", metavar="KEY=VALUE", help="One setting; repeatable.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Wsp = Annotated[list[Path] | None, Option(metavar="PATH", help="File or folder of NHC products; repeatable.")]
RequiredWsp = Annotated[list[Path], Option("--wsp", metavar="PATH", help="File or folder of NHC products; repeatable.")]
PastWsp = Annotated[list[Path] | None, Option(metavar="PATH", help="Past products, for backfills and refits.")]
Places = Annotated[Path | None, Option(metavar="FILE", help="More of NHC's places, with latitude and longitude.")]
Region = Annotated[str | None, Option(metavar="NAME", help="Region of the plan.")]
Preset = Annotated[str, Option(metavar="fitted|paper", help="Starting point for the settings.")]
Intensity = Annotated[Path | None, Option(metavar="FILE", help="Knots by time and county, instead of NHC products.")]
Start = Annotated[str | None, Option(metavar="TIME", help="First cycle, UTC.")]
End = Annotated[str | None, Option(metavar="TIME", help="Last cycle, UTC.")]
Cluster = Annotated[str | None, Option(metavar="local|ADDRESS", help="Run on Ray.")]
Workers = Annotated[int | None, Option(min=1, help="Workers of a local cluster. Default: one per core.")]
BestTrack = Annotated[Path | None, Option(metavar="FILE", help="HURDAT2 best tracks.")]
