# The files of each round of a homology search.

QUERIES = f"{WORK}/queries{{round}}.pickle"
CHUNK_HITS = f"{WORK}/hits{{round}}/{{chunk}}.pickle"
EARLIER_HITS = f"{WORK}/earlier_hits{{round}}.pickle"


def round_mark(number):
    return f".round{number}" * (number > 1)


def round_of(wildcards):
    return int(wildcards.round.removeprefix(".round"))


def files_of_round(number):
    mark = round_mark(number)
    return {
        "searched": QUERIES.format(round=mark),
        "earlier": [EARLIER_HITS.format(round=mark)] * (number > 1),
        "parts": expand(CHUNK_HITS, round=[mark], chunk=listed_by(checkpoints.chunk)),
    }
