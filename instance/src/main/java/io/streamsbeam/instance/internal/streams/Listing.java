package io.streamsbeam.instance.internal.streams;

import com.google.gson.JsonObject;
import io.streamsbeam.instance.internal.http.Fields;
import io.streamsbeam.instance.internal.http.Refusal;
import io.streamsbeam.instance.internal.http.ServerExchange;
import java.io.IOException;
import java.util.List;

/** Sends a collection, with the filters and the paging that its URL asks for. */
final class Listing {
  private Listing() {}

  static void send(ServerExchange exchange, String name, List<JsonObject> items)
      throws IOException {
    List<JsonObject> chosen = filter(filter(items, "id", exchange), "name", exchange);
    long count = Math.min(exchange.queryNumber("count", Integer.MAX_VALUE), Integer.MAX_VALUE);
    long page = Math.min(exchange.queryNumber("page", 1), Integer.MAX_VALUE);
    if (count == 0 || page == 0) {
      throw Refusal.badRequest("count and page start at 1.");
    }
    exchange.json(
        Fields.of(name, chosen.stream().skip((page - 1) * count).limit(count).toList())
            .and("total", chosen.size())
            .json());
  }

  private static List<JsonObject> filter(
      List<JsonObject> items, String field, ServerExchange exchange) {
    String wanted = exchange.query(field);
    if (wanted == null) {
      return items;
    }
    return items.stream()
        .filter(item -> item.has(field) && item.get(field).getAsString().equals(wanted))
        .toList();
  }
}
