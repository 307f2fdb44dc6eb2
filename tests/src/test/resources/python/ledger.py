"""A stream of the numbers below --count, of which each key keeps totals by the second."""

import argparse
import os

import apache_beam as beam
from apache_beam.io.restriction_trackers import OffsetRange, OffsetRestrictionTracker
from apache_beam.io.watermark_estimators import ManualWatermarkEstimator
from apache_beam.options.pipeline_options import PipelineOptions
from apache_beam.transforms import userstate, window
from apache_beam.utils.timestamp import Duration, Timestamp

PER_SECOND = 100
KEYS = 7


class Numbers(beam.DoFn, beam.RestrictionProvider):
    """Slow, until the file 'hurry' exists."""

    def initial_restriction(self, count):
        return OffsetRange(0, count)

    def create_tracker(self, restriction):
        return OffsetRestrictionTracker(restriction)

    def restriction_size(self, count, restriction):
        return restriction.size()

    @beam.DoFn.unbounded_per_element()
    def process(
        self,
        count,
        tracker=beam.DoFn.RestrictionParam(),
        watermark=beam.DoFn.WatermarkEstimatorParam(ManualWatermarkEstimator.default_provider()),
    ):
        first = number = tracker.current_restriction().start
        hurry = os.path.exists("hurry")
        while tracker.try_claim(number):
            watermark.set_watermark(Timestamp(number // PER_SECOND))
            yield window.TimestampedValue((number % KEYS, number), number // PER_SECOND)
            number += 1
            if number - first == 37 and not hurry:
                tracker.defer_remainder(Duration(0.05))
                return


class Totals(beam.DoFn):
    WAITING = userstate.OrderedListStateSpec("waiting", beam.coders.VarIntCoder())
    TOTAL = userstate.CombiningValueStateSpec("total", sum)
    SECOND = userstate.TimerSpec("second", userstate.TimeDomain.WATERMARK)

    def process(
        self,
        pair,
        at=beam.DoFn.TimestampParam,
        waiting=beam.DoFn.StateParam(WAITING),
        second=beam.DoFn.TimerParam(SECOND),
    ):
        beam.metrics.Metrics.counter("ledger", "numbers").inc()
        waiting.add((at, pair[1]))
        second.set(at, dynamic_timer_tag=str(int(at)))

    @userstate.on_timer(SECOND)
    def close(
        self,
        key=beam.DoFn.KeyParam,
        at=beam.DoFn.TimestampParam,
        waiting=beam.DoFn.StateParam(WAITING),
        total=beam.DoFn.StateParam(TOTAL),
    ):
        total.add(sum(number for _, number in waiting.read_range(at, at + 1)))
        waiting.clear_range(at, at + 1)
        yield int(at), f"{key}:{total.read()}"


def append(second, totals):
    """What a kill makes the job repeat, it must repeat to the letter."""
    with open("ledger.txt", "a") as file:
        file.write(f"{second} {' '.join(sorted(totals))}\n")


parser = argparse.ArgumentParser()
parser.add_argument("--count", type=int)
known, others = parser.parse_known_args()
with beam.Pipeline(options=PipelineOptions(others, streaming=True)) as p:
    (
        p
        | beam.Create([known.count])
        | beam.ParDo(Numbers()).with_output_types(tuple[int, int])
        | beam.ParDo(Totals())
        | beam.WindowInto(window.FixedWindows(1))
        | beam.GroupByKey()
        | beam.MapTuple(append)
    )
