package io.streamsbeam.sql.internal;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import org.apache.beam.sdk.extensions.sql.impl.BeamTableStatistics;
import org.apache.beam.sdk.extensions.sql.meta.BeamSqlTable;
import org.apache.beam.sdk.extensions.sql.meta.SchemaBaseBeamTable;
import org.apache.beam.sdk.extensions.sql.meta.Table;
import org.apache.beam.sdk.extensions.sql.meta.provider.text.TextTableProvider;
import org.apache.beam.sdk.io.FileSystems;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.io.fs.EmptyMatchTreatment;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ToJson;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.POutput;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;

/**
 * Beam's text tables, mended. Beam's own write all JSON rows on one line, of which they read back
 * only the first, cannot write a NULL to CSV, and know no header.
 */
final class TextTables extends TextTableProvider {
  @Override
  public BeamSqlTable buildBeamSqlTable(Table table) {
    if (table.getLocation() == null) {
      throw new IllegalArgumentException("The table " + table.getName() + " needs a LOCATION.");
    }
    return new TextFiles(table, table.getLocation(), super.buildBeamSqlTable(table));
  }

  private static final class TextFiles extends SchemaBaseBeamTable {
    private final transient BeamSqlTable beams;
    private final String location;
    private final String format;
    private final @Nullable CSVFormat csv;
    private final boolean header;

    TextFiles(Table table, String location, BeamSqlTable beams) {
      super(table.getSchema());
      this.beams = beams;
      this.location = location;
      JsonNode properties = table.getProperties();
      format = properties.path("format").asText("csv");
      // Beam also takes the name of a CSV dialect for the format.
      csv =
          List.of("json", "lines").contains(format)
              ? null
              : CSVFormat.valueOf(
                  properties.path("csvformat").asText(format.equals("csv") ? "Default" : format));
      String given = properties.path("header").asText("false");
      header = given.equals("true");
      if (!given.equals("false") && (!header || csv == null)) {
        throw new IllegalArgumentException(
            "The property \"header\" is true or false, and is for CSV.");
      }
    }

    @Override
    public PCollection<Row> buildIOReader(PBegin begin) {
      if (csv == null || !header) {
        return beams.buildIOReader(begin);
      }
      return begin
          .apply("ReadTextFiles", TextIO.read().from(location).withSkipHeaderLines(1))
          .apply("StringToRow", new CsvToRow(getSchema(), csv));
    }

    @Override
    public POutput buildIOWriter(PCollection<Row> rows) {
      TextIO.Write files = TextIO.write().to(location);
      CSVFormat dialect = csv;
      if (dialect == null) {
        return format.equals("json")
            ? rows.apply("RowToString", ToJson.of()).apply("WriteTextFiles", files)
            : beams.buildIOWriter(rows);
      }
      String forNull = Objects.requireNonNullElse(dialect.getNullString(), "");
      return rows.apply(
              "RowToString",
              MapElements.into(TypeDescriptors.strings())
                  .via(row -> line(RowText.cells(row, forNull), dialect)))
          .apply(
              "WriteTextFiles",
              header ? files.withHeader(line(getSchema().getFieldNames(), dialect)) : files);
    }

    private static String line(List<String> cells, CSVFormat dialect) {
      StringBuilder line = new StringBuilder();
      try {
        for (int i = 0; i < cells.size(); i++) {
          dialect.print(
              cells.get(i).equals(dialect.getNullString()) ? null : cells.get(i), line, i == 0);
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return line.toString();
    }

    @Override
    public PCollection.IsBounded isBounded() {
      return PCollection.IsBounded.BOUNDED;
    }

    /** Beam logs a stack trace for a table that is yet to be written. */
    @Override
    public BeamTableStatistics getTableStatistics(PipelineOptions options) {
      try {
        return FileSystems.match(location, EmptyMatchTreatment.ALLOW).metadata().isEmpty()
            ? BeamTableStatistics.BOUNDED_UNKNOWN
            : beams.getTableStatistics(options);
      } catch (IOException forTheJobToReport) {
        return BeamTableStatistics.BOUNDED_UNKNOWN;
      }
    }
  }
}
