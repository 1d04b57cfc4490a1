"""Every setting, with its default and meaning. docs/settings.md is generated from this package."""

from esot.settings.advice import ONSET_KEYS, AdviceSettings
from esot.settings.delivery import NotifySettings, PublishSettings
from esot.settings.inputs import NhcSettings, NwsSettings, PlanFileSettings, RecordSettings
from esot.settings.section import AddressSection, Amount, Number, Section, Share
from esot.settings.study import (
    CostSettings,
    DemandSettings,
    DpaSettings,
    IntensitySettings,
    PlanSettings,
    PolicySettings,
    ProcessSettings,
    SimulationSettings,
)
from esot.settings.whole import DELIVERY_SECTIONS, PRESETS, SECRET_VARIABLES, STUDY_SECTIONS, Settings

__all__ = [
    "DELIVERY_SECTIONS",
    "ONSET_KEYS",
    "PRESETS",
    "SECRET_VARIABLES",
    "STUDY_SECTIONS",
    "AddressSection",
    "AdviceSettings",
    "Amount",
    "CostSettings",
    "DemandSettings",
    "DpaSettings",
    "IntensitySettings",
    "NhcSettings",
    "NotifySettings",
    "Number",
    "NwsSettings",
    "PlanFileSettings",
    "PlanSettings",
    "PolicySettings",
    "ProcessSettings",
    "PublishSettings",
    "RecordSettings",
    "Section",
    "Settings",
    "Share",
    "SimulationSettings",
]
