"""What can go wrong."""


class EmClusterError(Exception):
    """A job failed or was cancelled, or a request was refused."""


class InputError(EmClusterError, ValueError):
    """The job or its data cannot be used. The message names the place, the cause and the mend."""


class JobWarning(UserWarning):
    """One of the warnings of a job's summary."""
