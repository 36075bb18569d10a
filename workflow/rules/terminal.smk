class OnlyProgress(logging.Filter):
    """Replaces Snakemake's ten lines about each job by a line of progress every few seconds."""

    SECONDS = 4
    CLEAR_LINE = "\r\033[K" if sys.stderr.isatty() else ""  # a sweep's progress bar may stand there

    def __init__(self):
        self.running, self.shown_at = {}, time.monotonic()

    def filter(self, record):
        event = str(getattr(record, "event", ""))
        if event == "job_info":
            self.running[record.jobid] = record.rule_msg or record.rule_name
        elif event == "job_finished":
            self.running.pop(record.job_id, None)
        elif event == "progress" and time.monotonic() - self.shown_at > self.SECONDS:
            self.shown_at = time.monotonic()
            oldest = "".join(f" {message}." for message in list(self.running.values())[:1])
            record.msg = f"{self.CLEAR_LINE}{record.done} of {record.total} steps done.{oldest}"
            record.args, record.event = (), None
            return True
        return record.levelno >= logging.WARNING


TERMINAL_FILTER = OnlyProgress()
STARTED_AT = time.time()


onstart:
    global STUDY_LOCK
    STUDY_LOCK = without_traceback(claim_study)
    if TO_SIMULATE:
        logger.warning(estimate([request.case for _, request in TO_SIMULATE.values()], cores_in_use()))
    if not logger.isEnabledFor(logging.DEBUG):  # --verbose shows everything
        logger.addFilter(TERMINAL_FILTER)


onsuccess:
    if SUMMARY.is_file() and SUMMARY.stat().st_mtime >= STARTED_AT:  # this run has written the page
        lines = [SUMMARY.read_text(encoding="utf-8"), *JOBS.config.not_downloaded]
        logger.warning("\n".join([*lines, "Open results/index.html in a browser."]))
    else:
        logger.warning("Done.")
