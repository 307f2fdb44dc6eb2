package io.streamsbeam.sql.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.sdk.StreamsException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.ListCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.coders.VarIntCoder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Impulse;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Values;
import org.apache.beam.sdk.transforms.View;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.transforms.windowing.DefaultTrigger;
import org.apache.beam.sdk.transforms.windowing.GlobalWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.beam.sdk.values.PDone;
import org.apache.beam.sdk.values.Row;

/** Prints a query's rows on the job's standard output. */
final class PrintRows extends PTransform<PCollection<Row>, PDone> {
  private final boolean json;

  PrintRows(boolean json) {
    this.json = json;
  }

  @Override
  public PDone expand(PCollection<Row> rows) {
    if (json) {
      rows.apply("Json", ParDo.of(new JsonLines()));
      return PDone.in(rows.getPipeline());
    }
    List<String> headings = List.copyOf(rows.getSchema().getFieldNames());
    PCollection<KV<Long, List<String>>> cells =
        rows.apply("Cells", ParDo.of(new NumberedCells()))
            .setCoder(KvCoder.of(VarLongCoder.of(), ListCoder.of(StringUtf8Coder.of())))
            .apply(
                Window.<KV<Long, List<String>>>into(new GlobalWindows())
                    .triggering(DefaultTrigger.of())
                    .discardingFiredPanes());
    if (rows.isBounded() == PCollection.IsBounded.BOUNDED) {
      PCollectionView<Iterable<KV<Long, List<String>>>> all = cells.apply(View.asIterable());
      rows.getPipeline()
          .apply(Impulse.create())
          .apply("Table", ParDo.of(new WholeTable(headings, all)).withSideInputs(all));
    } else {
      cells
          .apply(Values.create())
          .apply(WithKeys.of(0))
          .apply("Table", ParDo.of(new GrowingTable(headings)));
    }
    return PDone.in(rows.getPipeline());
  }

  private static void print(String line) {
    byte[] bytes = (line + "\n").getBytes(UTF_8);
    System.out.write(bytes, 0, bytes.length);
    if (System.out.checkError()) {
      throw StreamsException.input(
          "The rows cannot be printed: standard output is closed or full.");
    }
  }

  static final class JsonLines extends DoFn<Row, Void> {
    @ProcessElement
    public void process(@Element Row row) {
      print(RowText.json(row));
    }
  }

  /** ORDER BY puts out all its rows from one call, so their numbers keep their order. */
  static final class NumberedCells extends DoFn<Row, KV<Long, List<String>>> {
    private long next;

    @ProcessElement
    public void process(@Element Row row, OutputReceiver<KV<Long, List<String>>> out) {
      out.output(KV.of(next++, RowText.cells(row, "NULL")));
    }
  }

  static final class WholeTable extends DoFn<byte[], Void> {
    private final List<String> headings;
    private final PCollectionView<Iterable<KV<Long, List<String>>>> all;

    WholeTable(List<String> headings, PCollectionView<Iterable<KV<Long, List<String>>>> all) {
      this.headings = headings;
      this.all = all;
    }

    @ProcessElement
    public void process(ProcessContext context) {
      List<KV<Long, List<String>>> rows = new ArrayList<>(List.of(KV.of(-1L, headings)));
      context.sideInput(all).forEach(rows::add);
      rows.sort(Comparator.comparing(KV::getKey));
      List<Integer> widths = List.of();
      for (KV<Long, List<String>> row : rows) {
        widths = RowText.widen(widths, row.getValue());
      }
      for (KV<Long, List<String>> row : rows) {
        print(RowText.line(row.getValue(), widths));
      }
    }
  }

  /** A stream's rows print as they come, and its columns widen as they must. */
  static final class GrowingTable extends DoFn<KV<Integer, List<String>>, Void> {
    private final List<String> headings;

    @StateId("widths")
    @SuppressWarnings("UnusedVariable") // Beam reads it.
    private final StateSpec<ValueState<List<Integer>>> spec =
        StateSpecs.value(ListCoder.of(VarIntCoder.of()));

    GrowingTable(List<String> headings) {
      this.headings = headings;
    }

    @ProcessElement
    public void process(
        @Element KV<Integer, List<String>> row,
        @StateId("widths") ValueState<List<Integer>> state) {
      List<Integer> before = state.read();
      List<Integer> widths =
          RowText.widen(
              before == null ? RowText.widen(List.of(), headings) : before, row.getValue());
      if (before == null) {
        print(RowText.line(headings, widths));
      }
      print(RowText.line(row.getValue(), widths));
      state.write(widths);
    }
  }
}
