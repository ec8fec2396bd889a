"""The `satotate` command, which `python -m satotate` also runs."""

import signal
import sys

from . import _native


def main() -> None:
    """Run the command, and exit with its status."""
    # Python would only note a Ctrl-C, and act on it when the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Without -P or -I, a folder named satotate where a cluster job starts would hide the package.
    flag = "-P" if sys.version_info >= (3, 11) else "-I"
    launcher = [sys.executable, flag, "-m", "satotate"]
    sys.exit(_native.command(["satotate", *sys.argv[1:]], launcher))


if __name__ == "__main__":
    main()
