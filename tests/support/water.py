"""Made-up alerts, public advisories and peak surge files."""

import json
import textwrap
from datetime import timedelta

import shapely

from tests.support.products import HOUR, NAME, STORM, padded

CHARLESTON, RICHLAND, GREENVILLE = "45019", "45079", "45045"
_CODES = {
    "Hurricane Warning": "HU.W",
    "Hurricane Watch": "HU.A",
    "Tropical Storm Warning": "TR.W",
    "Tropical Storm Watch": "TR.A",
    "Storm Surge Warning": "SS.W",
    "Storm Surge Watch": "SS.A",
    "Flood Watch": "FA.A",
    "Flood Warning": "FL.W",
    "Flash Flood Warning": "FF.W",
    "Heat Advisory": "HT.Y",
}
_THREAT = "THREAT TO LIFE AND PROPERTY THAT INCLUDES TYPICAL FORECAST UNCERTAINTY IN TRACK, SIZE AND INTENSITY"


def alert(event, counties, sent, ends=None, description="", *, number=1, action="NEW", parameters=None, **fields):
    """One entry of a reply. ``counties`` is a FIPS code, or several. ``fields`` replace the entry's own."""
    counties = [counties] if isinstance(counties, str) else counties
    parameters = dict(parameters or {})
    if event in _CODES:
        end = f"{ends:%y%m%dT%H%MZ}" if ends else "000000T0000Z"
        parameters["VTEC"] = [f"/O.{action}.KCAE.{_CODES[event]}.{number:04d}.000000T0000Z-{end}/"]
    properties = {
        "id": f"urn:oid:{event}.{number}.{counties[0]}.{sent:%Y%m%d%H%M}",
        "geocode": {"SAME": [f"0{fips}" for fips in counties]},
        "sent": sent.isoformat(),
        "expires": (ends or sent + 8 * HOUR).isoformat(),
        "ends": ends and ends.isoformat(),
        "status": "Actual",
        "messageType": "Cancel" if action == "CAN" else "Alert",
        "event": event,
        "description": description,
        "parameters": parameters,
    }
    return {"type": "Feature", "geometry": None, "properties": properties | fields}


def tropical_alert(event, counties, sent, *, storm=STORM, surge=None, rain=None, rain_threat=None, **options):
    """Like ``surge="4-6 feet"``, ``rain="Additional 8-12 inches"`` and ``rain_threat="major"``."""
    lines = ["* WIND", "- Peak Wind Forecast: 40-50 mph with gusts to 70 mph", "* STORM SURGE"]
    if surge:
        lines.append(f"- Peak Storm Surge Inundation: The potential for {surge} above ground in surge prone areas")
    lines.append("* FLOODING RAIN")
    if rain:
        lines.append(f"- Peak Rainfall Amounts: {rain}, with locally higher amounts")
    if rain_threat:
        lines.append(f"- {_THREAT}: Potential for {rain_threat} flooding rain")
    description = "\n".join(textwrap.fill(line, 62) for line in lines)
    return alert(event, counties, sent, None, description, number=1000 + int(storm[2:4]), **options)


def flood_watch(counties, sent, ends, rain="6 to 10", **options):
    description = f"* WHAT...Flooding is possible.\n\n* ADDITIONAL DETAILS...\n- Totals of {rain} inches are expected."
    return alert("Flood Watch", counties, sent, ends, description, **options)


def flash_flood(counties, sent, ends, threat=None, **options):
    """``threat`` is CONSIDERABLE, or CATASTROPHIC for an emergency."""
    parameters = {"flashFloodDamageThreat": [threat]} if threat else {}
    return alert("Flash Flood Warning", counties, sent, ends, parameters=parameters, **options)


def evacuation(counties, sent, ends, **options):
    return alert("Evacuation Immediate", counties, sent, None, "Leave now.", expires=ends.isoformat(), **options)


def alerts_reply(updated, alerts=(), area="South Carolina", **fields):
    document = {
        "type": "FeatureCollection",
        "features": list(alerts),
        "title": f"Current watches, warnings, and advisories for {area}",
        "updated": updated.isoformat(),
    }
    return json.dumps(document | fields)


def write_alerts(folder, updated, alerts=(), **options):
    file = folder / f"alerts-{updated:%Y%m%dT%H%M}.json"
    file.write_text(alerts_reply(updated, alerts, **options))
    return file


FLOODING_RAIN = "Totals of 10 to 15 inches are expected. This rain will cause catastrophic flooding and landslides."


def public_advisory(
    number,
    issued,
    position=(-80.0, 32.5),
    *,
    storm=STORM,
    name=NAME,
    status="Hurricane",
    wind_mph=100,
    rainfall=FLOODING_RAIN,
    surge=None,
    is_wpc=False,
):
    """``position`` is longitude and latitude. ``rainfall`` and ``surge`` are paragraphs, or None."""
    local = issued - 4 * HOUR
    clock = f"{local.hour % 12 or 12}{local:%M %p} EDT"
    office = "Weather Prediction Center College Park MD" if is_wpc else "National Hurricane Center Miami FL"
    hazards = [f"{label}: {text}" for label, text in (("STORM SURGE", surge), ("RAINFALL", rainfall)) if text]
    lines = [
        f"WTNT34 KNHC {issued:%d%H%M}\nTCPAT4\n\nBULLETIN",
        f"{status} {name.title()} {'' if str(number).isdigit() else 'Intermediate '}Advisory Number {number}",
        f"NWS {office}       {storm}",
        f"{clock} {local:%a %b %d %Y}\n",
        f"...{name} BRINGS HEAVY RAIN...\n",
        f"SUMMARY OF {clock}...{issued:%H%M} UTC...INFORMATION\n{'-' * 46}",
        f"LOCATION...{position[1]:.1f}N {-position[0]:.1f}W",
        "ABOUT 20 MI...30 KM S OF CHARLESTON SOUTH CAROLINA",
        f"MAXIMUM SUSTAINED WINDS...{wind_mph} MPH...{round(1.6 * wind_mph)} KM/H",
        "PRESENT MOVEMENT...NW OR 315 DEGREES AT 10 MPH...17 KM/H\n",
        f"HAZARDS AFFECTING LAND\n{'-' * 22}",
        *(textwrap.fill(paragraph, 68) + "\n" for paragraph in hazards),
        f"NEXT ADVISORY\n{'-' * 13}\nNext complete advisory in six hours.\n\n$$\n",
    ]
    return "\n".join(lines)


def write_public(folder, number, issued, *place, storm=STORM, **options):
    file = folder / f"{storm.lower()}.public.{padded(number)}.txt"
    file.write_text(public_advisory(number, issued, *place, storm=storm, **options))
    return file


def peak_surge_name(advisory, storm=STORM):
    return f"{storm}_PeakStormSurge_{padded(advisory)}adv.kml"


def peak_surge_kml(advisory, issued, ranges, storm=STORM):
    """``ranges`` are pairs like ("4-7 ft", CHARLESTON_COAST), with a list of points or a polygon."""
    placemarks = []
    for feet, shape in ranges:
        is_polygon = isinstance(shape, shapely.Polygon)
        points = " ".join(f"{x},{y},0" for x, y in (shape.exterior.coords if is_polygon else shape))
        drawn = f"<LineString><coordinates>{points}</coordinates></LineString>"
        if is_polygon:
            drawn = f"<Polygon><outerBoundaryIs>{drawn.replace('LineString', 'LinearRing')}</outerBoundaryIs></Polygon>"
        about = f"<name>Coast...{feet}</name><description>{json.dumps({'peak_surge_range': feet})}</description>"
        placemarks.append(f"<Placemark>{about}{drawn}</Placemark>")
    cycle = issued - timedelta(hours=3 if str(advisory).isdigit() else 6)
    title = f"Peak Storm Surge Forecast: {storm}, adv: {padded(advisory)}, forecast cycle: {cycle:%Y%m%d%H}"
    document = f"<Document><name>{title}</name><Folder>{''.join(placemarks)}</Folder></Document>"
    return f'<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2">{document}</kml>'


def write_peak_surge(folder, advisory, issued, ranges, storm=STORM):
    file = folder / peak_surge_name(advisory, storm)
    file.write_text(peak_surge_kml(advisory, issued, ranges, storm))
    return file
