package io.streamsbeam.sdk.internal.topic.elements;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.sql.Timestamp;
import java.time.DayOfWeek;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Date;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.SerializableCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.collect.ImmutableList;
import org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.collect.ImmutableMap;
import org.joda.time.DateTime;
import org.joda.time.DateTimeZone;
import org.junit.jupiter.api.Test;

class ElementReaderTest {
  interface Payment extends Serializable {}

  record Card(UUID token) implements Payment {}

  record Order(
      Payment payment,
      List<Date> visits,
      Map<String, Set<DayOfWeek>> days,
      ZonedDateTime placed,
      DateTime due,
      BigDecimal total,
      Object note)
      implements Serializable {}

  record Box(Object content) implements Serializable {}

  record Chain(Chain next) implements Serializable {}

  record Sets(Set<Object> root) implements Serializable {}

  static final class Stranger implements Serializable {
    static int timesRead;

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      timesRead++;
    }
  }

  private static <T extends Serializable> ElementReader<T> readerOf(Class<T> type, String... more) {
    return new ElementReader<>(
        ElementType.of(TypeDescriptor.of(type)), List.of(more), SerializableCoder.of(type));
  }

  private static byte[] bytes(Serializable value) {
    return ElementType.of(TypeDescriptor.of(Serializable.class)).serialize(value);
  }

  private static Order order(List<Date> visits, Map<String, Set<DayOfWeek>> days) {
    return new Order(
        new Card(new UUID(1, 2)),
        visits,
        days,
        ZonedDateTime.parse("2026-01-02T03:04:05+01:00[Europe/Paris]"),
        new DateTime(0, DateTimeZone.forID("Asia/Tokyo")),
        new BigDecimal("12345678901234567890.5"),
        42L);
  }

  @Test
  void whatATypeDeclaresIsAdmittedInAnyOfItsUsualForms() throws IOException {
    List<Date> visits = List.of(new Date(5));
    Map<String, Set<DayOfWeek>> days = Map.of("a", EnumSet.of(DayOfWeek.MONDAY));
    for (Order order :
        List.of(
            order(visits, days),
            order(ImmutableList.of(new Timestamp(7), new Date(8)), ImmutableMap.copyOf(days)),
            order(new ArrayList<>(visits), new TreeMap<>(days)),
            order(Arrays.asList(new Date(6)), new ConcurrentHashMap<>(days)),
            order(Collections.emptyList(), Collections.unmodifiableMap(new TreeMap<>(days))))) {
      assertThat(readerOf(Order.class).read(bytes(order))).isEqualTo(order);
    }
  }

  @Test
  void aClassThatTheTypeDoesNotNeedNeverRunsUntilItIsAllowed() throws IOException {
    byte[] stranger = bytes(new Box(new Stranger()));

    assertThatThrownBy(() -> readerOf(Box.class).read(stranger))
        .hasMessageContainingAll("$Stranger", "withAllowedClasses");
    assertThatThrownBy(() -> readerOf(Box.class).read(bytes(new Box(new HashSet<>()))))
        .hasMessageContaining("java.util.HashSet");
    assertThatThrownBy(
            () -> readerOf(Box.class, "!" + Stranger.class.getName(), "io.**").read(stranger))
        .hasMessageContaining("$Stranger");
    assertThat(Stranger.timesRead).isZero();

    assertThat(readerOf(Box.class, "io.streamsbeam.**").read(stranger).content())
        .isInstanceOf(Stranger.class);
    assertThatThrownBy(() -> AdmittedClasses.pattern("maxdepth=9")).hasMessageContaining("pattern");
  }

  @Test
  void anElementOfAnotherTypeIsRefusedDownToTheTypeArguments() throws IOException {
    Coder<KV<Long, String>> coder = KvCoder.of(VarLongCoder.of(), StringUtf8Coder.of());
    ElementReader<KV<Long, String>> reader =
        new ElementReader<>(ElementType.of(new TypeDescriptor<>() {}), List.of(), coder);

    assertThat(reader.read(bytes(KV.of(1L, "a")))).isEqualTo(KV.of(1L, "a"));
    assertThatThrownBy(() -> reader.read(bytes(KV.of(1L, 2L))))
        .isInstanceOf(InvalidObjectException.class);
    assertThatThrownBy(() -> reader.read(bytes("a")))
        .hasMessageContaining("a java.lang.String, not");
  }

  @Test
  void depthAndSizeAreLimited() throws IOException {
    Chain chain = null;
    for (int i = 0; i < ElementReader.MAX_DEPTH - 1; i++) {
      chain = new Chain(chain);
    }
    assertThat(readerOf(Chain.class).read(bytes(chain))).isEqualTo(chain);
    byte[] tooDeep = bytes(new Chain(new Chain(chain)));
    assertThatThrownBy(() -> readerOf(Chain.class).read(tooDeep)).hasMessageContaining("deep");

    assertThat(readerOf(byte[].class).read(bytes(new byte[15 << 20]))).hasSize(15 << 20);
    assertThatThrownBy(() -> bytes(new byte[16 << 20])).hasMessageContaining("16 MiB");
    byte[] boastful = bytes(new long[0]);
    ByteBuffer.wrap(boastful).putInt(boastful.length - 4, Integer.MAX_VALUE);
    assertThatThrownBy(() -> readerOf(long[].class).read(boastful))
        .hasMessageContaining("larger arrays");
  }

  @Test
  void setsThatWouldTakeYearsToHashAreGivenUp() {
    Set<Object> root = new HashSet<>();
    List<Set<Object>> level = List.of(root);
    for (int i = 0; i < 60; i++) {
      List<Set<Object>> next = List.of(new HashSet<>(Set.of("x")), new HashSet<>());
      level.forEach(set -> set.addAll(next));
      level = next;
    }
    byte[] plain = bytes(new Sets(root));

    assertThatThrownBy(() -> readerOf(Sets.class).read(plain)).hasMessageContaining("too long");
  }

  @Test
  void damagedBytesGiveAnElementOrOurRefusal() {
    byte[] whole = bytes(order(List.of(new Date(5)), Map.of("a", Set.of(DayOfWeek.FRIDAY))));
    ElementReader<Order> reader = readerOf(Order.class);
    Random random = new Random(11);
    int refused = 0;
    for (int i = 0; i < 1500; i++) {
      byte[] damaged = Arrays.copyOf(whole, i % 10 == 0 ? 1 + random.nextInt(200) : whole.length);
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      try {
        assertThat(reader.read(damaged)).isNotNull();
      } catch (IOException e) {
        assertThat(e).isInstanceOf(InvalidObjectException.class);
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(500);
  }
}
