"""Starting a job, watching it, and putting what it found in the workspace."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from floor2door.model import Front, Problem, Result
from floor2door.runs.jobs import queue as jobs
from floor2door.runs.requests import BatchRequest, Request
from floor2door.runs.storage.plants import Plant
from floor2door.runs.studies.study import Outcome
from floor2door.solve.engine.compiled import COMPILING
from floor2door.tables import load
from floor2door.views.escape import md
from floor2door.views.front import balanced
from floor2door.views.summaries import best_so_far
from floor2door.wording import number
from pages.parts.shell.cookie import browser_token
from pages.parts.shell.navigation import LANDING, go
from pages.parts.shell.workspace import Failure, PendingJob, PlanRecord, Workspace

POLL_SECONDS = 0.7


def start(
    space: Workspace,
    request: Request,
    label: str,
    *,
    parent: PlanRecord | None = None,
    then: str | None = "plan",
    finish: Callable[[Workspace, Outcome], None] | None = None,
) -> None:
    """Queue a job and redraw the page. Its outcome goes on screen, unless `finish` is given to handle it."""
    same = request.dataset.fingerprint == space.dataset.fingerprint
    problem = (space.problem if same else None) or load(request.dataset)
    with space.lock:
        # A second tab may still show the button after the first has started a job.
        if space.pending is None:
            job = jobs.shared().submit(request, browser_token(), label)
            as_record = partial(_as_record, space, request, label, problem, parent, space.plant)
            space.pending = PendingJob(
                job.id,
                label,
                problem,
                finish or partial(_show_outcome, as_record),
                then,
                st.session_state["page"],
                None if finish else as_record,
            )
            space.failure = None
    st.rerun()


def _as_record(
    space: Workspace,
    request: Request,
    label: str,
    problem: Problem,
    parent: PlanRecord | None,
    plant: Plant | None,
    outcome: Outcome,
) -> PlanRecord | None:
    options = (None if isinstance(request, BatchRequest) else request.options) or problem.options
    record = partial(
        PlanRecord, label, request.dataset, problem, options, parent=parent, plant=plant.id if plant else None
    )
    if isinstance(outcome, Front) and outcome.plans:
        front = space.with_known_plans(request.dataset, problem, outcome)
        return record(front.plans[balanced(front)], front)
    if isinstance(outcome, Result) and outcome.plan is not None:
        return record(outcome)
    return None


def _show_outcome(
    as_record: Callable[[Outcome], PlanRecord | None], space: Workspace, outcome: Outcome
) -> None:
    if record := as_record(outcome):
        space.add(record)
    elif isinstance(outcome, Front | Result):
        space.failure = no_plan(outcome)


def _preview(space: Workspace, pending: PendingJob, outcome: Outcome | None) -> None:
    """Put the best so far on screen while the job goes on."""
    record = pending.as_record(outcome) if pending.as_record and outcome else None
    with space.lock:
        if record is None or space.pending is not pending:
            return
        space.history = _without_preview(space, pending)
        pending.preview = space.add(record)
    if st.session_state["page"] == pending.origin == LANDING:
        go("plan")
    st.rerun()


def _without_preview(space: Workspace, pending: PendingJob) -> list[PlanRecord]:
    return [record for record in space.history if record is not pending.preview or record.published]


def no_plan(outcome: Result | Front) -> Failure:
    proven = outcome.complete if isinstance(outcome, Front) else outcome.status == "infeasible"
    return Failure("No plan is possible." if proven else "No plan was found.", outcome.reason or "")


def collect(space: Workspace) -> None:
    """If the job has ended, take in its outcome, and move on to the page that shows it."""
    with space.lock:
        pending = space.pending
        if pending is None:
            return
        job = jobs.shared().get(pending.id)
        if job is not None and job.active:
            return
        space.pending = None
        if job is None:
            space.failure = Failure("The result is no longer kept.", "Please solve again.")
            return
        if job.outcome is not None:
            space.history = _without_preview(space, pending)
            pending.finish(space, job.outcome)
        elif job.state == "stopped":
            space.failure = Failure("Stopped before there was a plan.", "")
        if job.error is not None:
            kept = " Its best plan so far is kept." if job.outcome is not None else ""
            space.failure = Failure(f"The run failed.{kept}", job.error)
    if pending.then and space.failure is None and pending.then != st.session_state["page"] == pending.origin:
        go(pending.then)


def job_panel(space: Workspace) -> None:
    """The running job, or why the last one gave no plan."""
    if space.pending is not None:
        _progress_panel(space)
    elif space.failure is not None:
        reason = "  \n".join(md(line) for line in space.failure.reason.splitlines())
        if space.shown is not None and st.session_state["page"] in ("plan", "tradeoff", "export"):
            reason += "  \nThe plan below is the last one that was found."
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.error(f"**{space.failure.headline}** {reason}", icon=":material/block:")
            st.button("Dismiss", on_click=setattr, args=(space, "failure", None), help="Hide this message.")


@st.fragment(run_every=POLL_SECONDS)
def _progress_panel(space: Workspace) -> None:
    pending = space.pending
    job = jobs.shared().get(pending.id) if pending else None
    if pending is None or job is None or not job.active:
        st.rerun()
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.progress(_fraction_done(job), f"**{md(pending.label)}** · {md(_activity(job))}")
            st.button(
                "Stop",
                icon=":material/stop_circle:",
                disabled=job.stopping,
                on_click=jobs.shared().stop,
                args=(job.id,),
                help="End the solve now, and keep the best plan so far.",
            )
        if isinstance(job.outcome, Result | Front) and (so_far := best_so_far(pending.problem, job.outcome)):
            _best_so_far_row(space, pending, job, so_far)


def _best_so_far_row(space: Workspace, pending: PendingJob, job: jobs.Job, so_far: str) -> None:
    page = st.session_state["page"]
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(so_far, width="stretch")
        if pending.as_record is None or page not in (LANDING, "plan", "tradeoff"):
            return
        asked = st.button(
            "Show the latest" if pending.preview else "Show it now",
            type="tertiary",
            icon=":material/visibility:",
            help="Look at the best so far. The solve goes on, and its result then takes over.",
        )
    # Nobody should face an empty page, or sit out the one-time compile, when there is a plan to look at.
    compiling = job.progress is not None and job.progress.activity == COMPILING
    idle = compiling if page == LANDING else space.shown is None
    if asked or (idle and pending.preview is None):
        _preview(space, pending, job.outcome)


def _fraction_done(job: jobs.Job) -> float:
    if job.progress is None or job.progress.time_limit <= 0:
        return 0.0
    return min(1.0, max(0.0, job.progress.seconds / job.progress.time_limit))


def _activity(job: jobs.Job) -> str:
    if job.stopping:
        return "Stopping"
    if job.state == "queued":
        return f"Waiting for a free core: number {job.place} in the queue"
    if job.progress is None:
        return "Starting the solver"
    progress = job.progress
    if progress.activity == COMPILING:
        return COMPILING
    return f"{progress.activity} · {progress.seconds:.0f} of at most {number(progress.time_limit)} s"
