package io.streamsbeam.engine.internal.codec;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Writes a name that repeats as its number, followed by its text only the first time. */
public final class NameTable {
  private final Map<String, Integer> numbers = new HashMap<>();
  private final List<String> names = new ArrayList<>();

  public void write(String name, Encoder out) throws IOException {
    Integer number = numbers.get(name);
    if (number != null) {
      out.writeLong(number);
    } else {
      out.writeLong(numbers.size());
      out.writeString(name);
      numbers.put(name, numbers.size());
    }
  }

  public String read(Decoder in) throws IOException {
    int number = Math.toIntExact(in.readLong());
    if (number == names.size()) {
      names.add(in.readString());
    }
    return names.get(number);
  }
}
