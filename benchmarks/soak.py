"""Holds the check and the evaluator against brute force in exact fractions, on seeded problems with hostile numbers.

make soak                                    5,000 problems
make soak ARGS="--first 5000 --count 500"    other seeds
make soak ARGS="--replay 1234"               one seed, with its request and reply
"""

import argparse
import itertools
import json
import re
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path
from unittest.mock import patch

from google.protobuf.json_format import MessageToDict, ParseDict

from cellwright.engine.call import Call
from cellwright.engine.validate import validate
from cellwright.exact.front import check as front_check
from cellwright.model.execution import Deadline
from cellwright.v1.service_pb2 import ValidateRequest

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from soak_cases import case_of, method_of
from soak_judge import disagreements, is_open, status_of

from support.inline import InlineExecutor


def reply_to(case, seconds):
    case.request["check"]["time_limit_seconds"] = seconds
    executor, looks, events = InlineExecutor(), itertools.count(), []
    executor.workers = case.workers
    call = Call(executor, executor)
    if case.interrupt_after is not None:
        # The first event says that the check has begun.
        deadline = Deadline(cancelled=lambda: bool(events) and next(looks) > case.interrupt_after)
        call = Call(executor, executor, deadline=deadline, observer=events.append)
    with patch.object(front_check, "INSTANT_SECONDS", -1 if case.solver_alone else front_check.INSTANT_SECONDS):
        reply = validate(ParseDict(case.request, ValidateRequest()), call)
    return MessageToDict(reply, preserving_proto_field_name=True)


def soak(seeds, options):
    """Print each disagreement and a summary. Return the seeds that showed each kind."""
    outcomes, seconds, kinds = defaultdict(Counter), Counter(), defaultdict(list)
    for seed in seeds:
        if not re.search(options.only, method := str(method_of(seed))):
            continue
        case = case_of(seed, options.most_designs)
        started = time.process_time()
        reply = reply_to(case, options.seconds)
        seconds[method] += time.process_time() - started
        status = status_of(reply["check"])
        outcomes[method]["beaten, in part undecided" if status == "beaten" and is_open(reply["check"]) else status] += 1
        if options.replay is not None:
            print(json.dumps(case.request), json.dumps(reply["check"]), sep="\n\n", end="\n\n")
        for kind, detail in dict(reversed(disagreements(case, reply))).items():
            kinds[kind].append(seed)
            print(f"seed {seed} ({method}{', solver alone' * case.solver_alone}): {kind}: {detail}", flush=True)
    for method, counts in sorted(outcomes.items()):
        answers = ", ".join(f"{count} {status}" for status, count in sorted(counts.items()))
        print(f"{method:38} {seconds[method]:6.1f} s   {answers}")
    for kind, its_seeds in kinds.items():
        print(f"{kind}: {len(its_seeds)}, at seeds {' '.join(map(str, its_seeds[:12]))}")
    problems, failing = sum(counts.total() for counts in outcomes.values()), len(set().union(*kinds.values()))
    print(f"{problems:,} problems, {failing:,} with a disagreement, in {time.process_time():.0f} s of processor time")
    return kinds


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=5_000, help="the number of seeds")
    parser.add_argument("--replay", type=int, nargs="+", metavar="SEED", help="run these seeds alone")
    parser.add_argument("--only", default="", metavar="PATTERN", help="skip the methods whose name does not match")
    parser.add_argument("--most-designs", type=int, default=1_000, help="a problem's size; seeds depend on it")
    parser.add_argument("--seconds", type=float, default=30, help="the time limit of each check")
    options = parser.parse_args()
    sys.exit(bool(soak(options.replay or range(options.first, options.first + options.count), options)))


if __name__ == "__main__":
    main()
