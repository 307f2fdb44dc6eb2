"""Three jobs: into Kafka; from Kafka through SQL into a database; and out of the database."""

import sys
import typing

import apache_beam as beam
from apache_beam.io.jdbc import ReadFromJdbc, WriteToJdbc
from apache_beam.io.kafka import ReadFromKafka, WriteToKafka
from apache_beam.transforms.sql import SqlTransform


class Sale(typing.NamedTuple):
    item: str
    amount: int


beam.coders.registry.register_coder(Sale, beam.coders.RowCoder)
kafka = {"bootstrap.servers": sys.argv[1]}
database = {
    "table_name": "totals",
    "driver_class_name": "org.h2.Driver",
    "jdbc_url": "jdbc:h2:./shop;DATABASE_TO_LOWER=TRUE;"
    "INIT=CREATE TABLE IF NOT EXISTS totals(item VARCHAR NOT NULL, amount BIGINT NOT NULL)",
    "username": "shop",
    "password": "shop",
}

with beam.Pipeline() as p:
    (
        p
        | beam.Create(range(100))
        | beam.Map(lambda n: (b"item%d" % (n % 3), b"%d" % n)).with_output_types(tuple[bytes, bytes])
        | WriteToKafka(kafka | {"max.in.flight.requests.per.connection": "1"}, "sales")
    )

with beam.Pipeline() as p:
    (
        p
        | ReadFromKafka(kafka | {"auto.offset.reset": "earliest"}, ["sales"], max_num_records=100)
        | beam.MapTuple(lambda item, n: Sale(item.decode(), int(n))).with_output_types(Sale)
        | SqlTransform("SELECT item, SUM(amount) AS amount FROM PCOLLECTION GROUP BY item")
        | beam.Map(lambda row: Sale(row.item, row.amount)).with_output_types(Sale)
        | WriteToJdbc(**database)
    )

with beam.Pipeline() as p:
    p | ReadFromJdbc(**database) | beam.Map(lambda row: print(f"{row.item}={row.amount}"))
