package io.streamsbeam.sql.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.beam.sdk.values.Row;
import org.joda.time.ReadableInstant;
import org.jspecify.annotations.Nullable;

/** A row's values as JSON, and as the cells of a table. */
final class RowText {
  private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

  /** A longer cell pushes only its own row out of line. */
  private static final int WIDEST_COLUMN = 70;

  private RowText() {}

  static String json(Row row) {
    return node(row).toString();
  }

  static List<String> cells(Row row, String forNull) {
    List<String> cells = new ArrayList<>();
    for (JsonNode value : node(row)) {
      cells.add(
          value.isNull()
              ? forNull
              : value.isBigDecimal()
                  ? value.decimalValue().toPlainString()
                  : value.isValueNode() ? value.asText() : value.toString());
    }
    return cells;
  }

  /** The widths of columns that hold these cells too. */
  static List<Integer> widen(List<Integer> widths, List<String> cells) {
    List<Integer> wider = new ArrayList<>();
    for (int i = 0; i < cells.size(); i++) {
      wider.add(
          Math.max(
              widths.isEmpty() ? 0 : widths.get(i),
              Math.min(printable(cells.get(i)).length(), WIDEST_COLUMN)));
    }
    return wider;
  }

  static String line(List<String> cells, List<Integer> widths) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < cells.size(); i++) {
      String cell = printable(cells.get(i));
      line.append(cell)
          .append(
              i == cells.size() - 1
                  ? ""
                  : " ".repeat(Math.max(0, widths.get(i) - cell.length()) + 2));
    }
    return line.toString();
  }

  /** Data must neither break a row nor control the terminal. */
  private static String printable(String cell) {
    return cell.codePoints()
        .mapToObj(c -> Character.isISOControl(c) ? "\\u%04x".formatted(c) : Character.toString(c))
        .collect(Collectors.joining());
  }

  private static JsonNode node(@Nullable Object value) {
    if (value == null) {
      return JSON.nullNode();
    } else if (value instanceof Row row) {
      ObjectNode object = JSON.objectNode();
      for (int i = 0; i < row.getFieldCount(); i++) {
        object.set(row.getSchema().nameOf(i), node(row.getValue(i)));
      }
      return object;
    } else if (value instanceof Map<?, ?> map) {
      ObjectNode object = JSON.objectNode();
      map.forEach((key, member) -> object.set(node(key).asText(), node(member)));
      return object;
    } else if (value instanceof Iterable<?> elements) {
      ArrayNode array = JSON.arrayNode();
      elements.forEach(element -> array.add(node(element)));
      return array;
    }
    return scalar(value);
  }

  /** Dates and times print in ISO 8601, and bytes in Base64. */
  private static JsonNode scalar(Object value) {
    if (value instanceof Boolean truth) {
      return JSON.booleanNode(truth);
    } else if (value instanceof BigDecimal decimal) {
      return DecimalNode.valueOf(decimal);
    } else if (value instanceof Double number) {
      return JSON.numberNode(number);
    } else if (value instanceof Float number) {
      return JSON.numberNode(number);
    } else if (value instanceof Number whole) {
      return JSON.numberNode(whole.longValue());
    } else if (value instanceof byte[] bytes) {
      return JSON.binaryNode(bytes);
    } else if (value instanceof ReadableInstant time) {
      return JSON.textNode(time.toInstant().toString());
    }
    return JSON.textNode(value.toString());
  }
}
