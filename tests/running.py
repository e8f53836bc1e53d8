"""Running the command line in this process."""

import contextlib
import io
import json
import shlex
from typing import NamedTuple

from fms_opt import cli


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def text(self):
        assert self.status == 0, self.err
        return self.out

    @property
    def json(self):
        return json.loads(self.text)

    def failed(self, status, *words):
        """Checks the form that every error takes, and that it says these words."""
        assert (self.status, self.out) == (status, ""), self.err
        assert 1 <= len(self.err.splitlines()) <= 2
        assert [word for word in words if word not in self.err] == [], self.err
        return True


def run(line, *more):
    """`line` is split as by a shell; `more` are further arguments, such as paths."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = cli.run([*shlex.split(line), *map(str, more)])
    return Run(status, out.getvalue(), err.getvalue())
