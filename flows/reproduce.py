"""The paper's Tables 2, 3 and 4, computed afresh."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from prefect import flow

from esot.clock import to_utc
from esot.files.digests import file_digest, identifier
from esot.flows.engine.artifacts import publish_artifact
from esot.flows.job import Job
from esot.flows.provenance import provenance
from esot.flows.sources import read_plan
from esot.plan.model import ShelterPlan
from esot.policies.registry import POLICIES, policy_module
from esot.reports.study.paper_tables import reproduction_tables
from esot.settings import STUDY_SECTIONS
from esot.study.paper import CASES, Case, paper_files
from esot.tasks import progress, publish, reports
from esot.tasks.cache.code_digest import module_digest
from esot.tasks.paper import solve_paper_case


@dataclass(frozen=True)
class Reproduction:
    cases: list[dict[str, Any]]
    report: Path


@flow(name="esot-reproduce")
def reproduce_flow(job: Job, data: Path) -> Reproduction:
    files = paper_files(data)
    shelters, populations, intensities = files
    with_every_policy = job.settings.updated({"policies.names": list(POLICIES)})
    job = job.changed(plan=shelters, population=populations, settings=with_every_policy)
    plan = read_plan(job)

    cases = []
    for done, case in enumerate(CASES, start=1):
        solved = _solve_and_publish(job, plan, case, files)
        cases.append(solved)
        progress.listener.item_done(f"[{done}/{len(CASES)}] Table {case.table}, {solved['policies']['dpa']['region']}")

    name = f"reproduction-{identifier('s', [case['run_id'] for case in cases])}"
    about = provenance(job, "Florence (AL062018)", STUDY_SECTIONS, {"Intensities": intensities})
    page = reports.render_reproduction(job.out, about, cases)
    report = publish.publish_report(job.out, f"{name}.html", page)
    title, _, table = reproduction_tables(cases)[0]
    publish_artifact(name, title, table, report)
    return Reproduction(cases, report)


def _solve_and_publish(job: Job, plan: ShelterPlan, case: Case, files: list[Path]) -> dict[str, Any]:
    code = module_digest(*map(policy_module, POLICIES))
    rows = solve_paper_case(job.out, case, files, job.only(*STUDY_SECTIONS), code).value
    used = case.settings(job.settings).flat(STUDY_SECTIONS)
    run_id = identifier("r", [asdict(case), list(map(file_digest, files)), used])
    shared = {"storm": "AL062018", "plan_id": plan.plan_id, "settings": json.dumps(used)}
    evaluations = [row | shared | {"first_cycle": to_utc(row["first_cycle"])} for row in rows]
    publish.publish_evaluations(job.out, run_id, evaluations)
    return asdict(case) | {"run_id": run_id, "policies": {row["policy"]: row for row in rows}}
