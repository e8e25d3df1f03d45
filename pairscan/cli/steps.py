"""Running one step as a command."""

import argparse
import errno
import logging
import os
import signal
import sys
from contextlib import closing
from functools import partial

from pairscan.api import downloads, effects, enrichment, learning, motifs, rna, sites
from pairscan.api.step import Step
from pairscan.cli.flags import arguments_of
from pairscan.console import Bar, Console
from pairscan.lib.errors import InputError
from pairscan.settings.spelling import as_flags

# Each command's step, and the function whose first line describes it.
STEPS = {
    "scan": (sites.SCAN, sites.scan),
    "summary": (motifs.SUMMARY, motifs.summary),
    "words": (motifs.WORDS, motifs.words),
    "enrich": (enrichment.ENRICH, enrichment.enrich),
    "targets": (enrichment.TARGETS, enrichment.targets),
    "hotspots": (enrichment.HOTSPOTS, enrichment.hotspots),
    "learn": (learning.LEARN, learning.learn),
    "variants": (effects.VARIANTS, effects.variants),
    "search": (rna.SEARCH, rna.search),
    "align": (rna.ALIGN, rna.align),
    "compare": (rna.COMPARE, rna.compare),
    "consensus": (rna.CONSENSUS, rna.consensus),
    "fit": (rna.FIT, rna.fit),
    "download": (downloads.DOWNLOAD, downloads.download),
}


def run_step(step: Step, options: argparse.Namespace) -> None:
    spelled = partial(as_flags, keys={*step.schema, "output", "table", "threads"})
    bar, log = Bar(), logging.getLogger("pairscan")
    shown = bar if sys.stderr.isatty() and not options.quiet else None
    log.addHandler(Console(spelled, "--verbose shows all", bar=shown, verbose=options.verbose))
    log.setLevel(logging.WARNING if options.quiet else logging.DEBUG)
    # As an exception, so that temporary and partial files are removed.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        with closing(bar):
            _write(step, options, bar)
    except InputError as error:
        sys.exit(f"pairscan: {spelled(str(error))}")
    except BrokenPipeError:  # the reader, such as `head`, has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            sys.exit("pairscan: the disk is full. Free some space for the output, and in TMPDIR.")
        if error.filename is None:
            raise
        sys.exit(f"pairscan: {error.filename}: {error.strerror}. Check the path and its rights.")


def _write(step: Step, options: argparse.Namespace, bar: Bar) -> None:
    output = None if options.output == "-" else options.output
    name = step.chosen_file(getattr(options, "table", None), output)
    arguments = arguments_of(options, step, piped=not os.isatty(0))
    with step.call(arguments, output, options.threads) as call:
        result = step.compute(call)
        if output is not None:
            result.write(name, output)
            return
        on_terminal = sys.stdout.isatty()
        for piece in result.text(name):
            if on_terminal:
                with bar.hidden():
                    sys.stdout.buffer.write(piece)
                    sys.stdout.buffer.flush()
            else:
                sys.stdout.buffer.write(piece)
        sys.stdout.buffer.flush()
