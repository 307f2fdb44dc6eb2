"""One load of the benchmark: loads.py NAME SIZE [--option=value...]. It writes result-*."""

import sys
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

import apache_beam as beam
from apache_beam.options.pipeline_options import PipelineOptions
from apache_beam.transforms import userstate

PARTS = 64
STATE_KEYS = 1000


def numbers(p: Any, size: int) -> Any:
    return p | beam.Create(range(PARTS)) | beam.FlatMap(lambda part: range(part, size, PARTS))


def word_count(p: Any, size: int) -> Any:
    lines = p | beam.io.ReadFromText(f"words-{size}.txt")
    return lines | beam.FlatMap(str.split) | beam.combiners.Count.PerElement()


def group(p: Any, size: int) -> Any:
    pairs = numbers(p, size) | beam.Map(lambda n: (n * 7919 % (size // 10), f"value {n}"))
    return pairs | beam.GroupByKey() | beam.MapTuple(measure)


def spill(p: Any, size: int) -> Any:
    """Values of 1,000 bytes, half of them under one key."""
    pairs = numbers(p, size) | beam.Map(lambda n: (n % 2 * (n % 100_000), f"{n:1000}"))
    return pairs | beam.GroupByKey() | beam.MapTuple(measure)


def measure(key: int, values: Iterable[str]) -> tuple[int, int]:
    return key, sum(zlib.crc32(value.encode()) for value in values)


class EveryHundredth(beam.DoFn):
    COUNT = userstate.ReadModifyWriteStateSpec("count", beam.coders.VarIntCoder())

    def process(
        self, pair: tuple[int, int], state: Any = beam.DoFn.StateParam(COUNT)
    ) -> Iterator[tuple[int, int]]:
        count = (state.read() or 0) + 1
        state.write(count)
        if count % 100 == 0:
            yield pair[0], count


def stateful(p: Any, size: int) -> Any:
    pairs = numbers(p, size) | beam.Map(lambda n: (n % STATE_KEYS, n))
    return pairs | beam.ParDo(EveryHundredth())


def tiny(p: Any, size: int) -> Any:
    return p | beam.Create(range(size)) | beam.Map(lambda n: n * n)


if __name__ == "__main__":
    with beam.Pipeline(options=PipelineOptions(sys.argv[3:])) as pipeline:
        (
            globals()[sys.argv[1]](pipeline, int(sys.argv[2]))
            | "Hash" >> beam.Map(lambda result: zlib.crc32(repr(result).encode()))
            | beam.CombineGlobally(sum)
            | beam.io.WriteToText("result")
        )
