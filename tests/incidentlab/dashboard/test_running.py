import threading

from incidentlab.dashboard import running


def test_two_requests_for_one_fit_share_it():
    release, calls = threading.Event(), []

    def work(progress):
        calls.append(threading.current_thread())
        return release.wait(10)

    first, second = running.start("key", work), running.start("key", work)
    release.set()
    assert first is second and first.finished.wait(10) and first.outcome is True
    assert len(calls) == 1 and calls[0] is not threading.current_thread()


def test_a_cancelled_fit_ends_at_its_next_step():
    def work(progress):
        while True:
            progress(0.5, "Working")

    run = running.start("endless", work)
    run.cancelled.set()
    assert run.finished.wait(10) and isinstance(run.outcome, running.CancelledError)
