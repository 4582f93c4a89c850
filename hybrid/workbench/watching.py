"""Notices when a file, or a folder of CSV files, has been saved again."""

from pathlib import Path

Stamp = tuple[tuple[str, int, int, int], ...]


class Watcher:
    """Looks at a path when it is asked to. That works on network drives too, which send no events."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._seen = self._reported = _stamp(path)

    def has_changed(self) -> bool:
        """Whether it has been saved since the last yes.

        A change counts once two looks in a row agree, since Excel saves in steps, between which the file is missing.
        """
        stamp = _stamp(self.path)
        is_at_rest = stamp == self._seen
        self._seen = stamp
        if not is_at_rest or stamp == self._reported:
            return False
        self._reported = stamp
        return True


def _stamp(path: Path) -> Stamp:
    try:
        # Office programs keep their lock files under names that start with a dot or a tilde.
        files = sorted(file for file in path.iterdir() if file.name[0] not in ".~") if path.is_dir() else [path]
        states = [(file.name, file.stat()) for file in files]
    except OSError:
        return ()
    return tuple((name, state.st_mtime_ns, state.st_size, state.st_ino) for name, state in states)
