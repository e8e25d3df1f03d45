# The files of each round of a homology search.

QUERIES = f"{WORK}/queries{{round}}.pickle"
CHUNK_HITS = f"{WORK}/hits{{round}}/{{chunk}}.pickle"
EARLIER_HITS = f"{WORK}/earlier_hits{{round}}.pickle"


def round_mark(number):
    return f".round{number}" * (number > 1)


def round_of(wildcards):
    return int(wildcards.round.removeprefix(".round"))


def files_of_round(number_of):
    """The inputs of a rule that follows a round. `number_of` gives that round from the wildcards."""

    def files(pattern, wildcards, **others):
        return expand(pattern, round=[round_mark(number_of(wildcards))], **others)

    return {
        "searched": lambda wildcards: files(QUERIES, wildcards)[0],
        "earlier": lambda wildcards: files(EARLIER_HITS, wildcards) * (number_of(wildcards) > 1),
        "parts": lambda wildcards: files(CHUNK_HITS, wildcards, chunk=listed_by(checkpoints.chunk)),
    }
