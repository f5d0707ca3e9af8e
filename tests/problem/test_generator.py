import re

from jitpm_milp import generate


def test_the_help_says_which_shape_has_the_early_due_dates():
    def share_of_the_work(shape):
        """The mean due date, as a share of all the processing time."""
        jobs = generate(200, shape).jobs
        return sum(job.due_date for job in jobs) / 200 / sum(job.processing_time for job in jobs)

    assert share_of_the_work("tight") < 1 < share_of_the_work("loose")
    said = dict(re.findall(r"`(tight|loose)` \((\w+)", generate.__doc__))
    assert said == {"tight": "early", "loose": "late"}
