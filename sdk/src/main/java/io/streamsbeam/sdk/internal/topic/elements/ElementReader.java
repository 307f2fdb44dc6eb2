package io.streamsbeam.sdk.internal.topic.elements;

import io.streamsbeam.sdk.internal.topic.wire.Batch;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.util.common.ReflectHelpers;
import org.jspecify.annotations.Nullable;

/** Deserializes untrusted elements of one type. For one thread. */
public final class ElementReader<T> {
  static final int MAX_DEPTH = 200;

  /** A few kilobytes of nested sets can take years to hash, well within any useful depth. */
  private static final Duration MAX_CPU_TIME = Duration.ofSeconds(2);

  private static final long UNTIMED_NANOS = Duration.ofMillis(100).toNanos();

  private final ElementType<T> type;
  private final Class<?> rawType;
  private final Coder<T> coder;
  private final AdmittedClasses classes;
  private final ClassLoader loader = ReflectHelpers.findClassLoader();
  private final Map<String, Class<?>> loaded = new HashMap<>();

  public ElementReader(ElementType<T> type, List<String> allowedClasses, Coder<T> coder) {
    this.type = type;
    this.rawType = type.descriptor().getRawType();
    this.coder = coder;
    this.classes = new AdmittedClasses(type.descriptor().getType(), allowedClasses);
  }

  /** The element. Whatever the bytes are, the only failure is an exception that says why not. */
  @SuppressWarnings("unchecked") // Checked by class, and by the coder for the type arguments.
  public T read(byte[] bytes) throws IOException {
    if (bytes.length > Batch.MAX_ELEMENT_BYTES) {
      throw new InvalidObjectException("it is over " + (Batch.MAX_ELEMENT_BYTES >> 20) + " MiB");
    }
    Limits limits = new Limits(bytes.length);
    Object element;
    try (ObjectInputStream in = new Input(bytes)) {
      in.setObjectInputFilter(ObjectInputFilter.merge(limits, in.getObjectInputFilter()));
      element = in.readObject();
      if (rawType.isInstance(element)) {
        // Otherwise a KV<Long,Long> posing as a KV<Long,String> would fail the job further on.
        coder.encode((T) element, OutputStream.nullOutputStream());
        return (T) element;
      }
    } catch (IOException
        | ClassNotFoundException
        | RuntimeException
        | LinkageError
        | StackOverflowError e) {
      throw new InvalidObjectException(limits.refusal == null ? e.toString() : limits.refusal);
    }
    String found = element == null ? "null" : "a " + element.getClass().getName();
    throw new InvalidObjectException("it is " + found + ", not a " + type.name());
  }

  private final class Input extends ObjectInputStream {
    Input(byte[] bytes) throws IOException {
      super(new ByteArrayInputStream(bytes));
    }

    /** The default walks the stack for a class loader, which is slow and may find the wrong one. */
    @Override
    protected Class<?> resolveClass(ObjectStreamClass description)
        throws IOException, ClassNotFoundException {
      Class<?> found = loaded.get(description.getName());
      if (found == null) {
        try {
          found = Class.forName(description.getName(), false, loader);
        } catch (ClassNotFoundException maybePrimitive) {
          found = super.resolveClass(description);
        }
        loaded.put(description.getName(), found);
      }
      return found;
    }
  }

  /** The filter for one element. */
  private final class Limits implements ObjectInputFilter {
    private final long start = System.nanoTime();
    private final long size;
    private long cpuDeadline;

    /** Arrays are allocated before they are read. Hash tables have more slots than entries. */
    private long arrayBytesLeft;

    private @Nullable String refusal;

    Limits(int size) {
      this.size = size;
      this.arrayBytesLeft = (1 << 20) + 8L * size;
    }

    @Override
    public Status checkInput(FilterInfo info) {
      Class<?> found = info.serialClass();
      if (found != null && info.arrayLength() > 0) {
        arrayBytesLeft -= info.arrayLength() * slotBytes(found);
      }
      if (info.depth() > MAX_DEPTH) {
        refusal = "it is nested more than " + MAX_DEPTH + " deep";
      } else if (arrayBytesLeft < 0) {
        refusal = "it declares larger arrays than it holds";
      } else if (isOutOfTime()) {
        refusal = "reading it takes too long";
      } else if (found != null && !classes.admits(found, info)) {
        refusal =
            "it holds a %s, which %s does not need (withAllowedClasses admits more classes)"
                .formatted(found.getName(), type.name());
      }
      return refusal == null ? Status.ALLOWED : Status.REJECTED;
    }

    private static long slotBytes(Class<?> array) {
      if (array == byte[].class || array == boolean[].class) {
        return 1;
      }
      return array == long[].class || array == double[].class ? 8 : 4;
    }

    /** Processor time, so that a pause of the process never costs a good element. */
    private boolean isOutOfTime() {
      if (System.nanoTime() - start < UNTIMED_NANOS) {
        return false;
      }
      long used = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
      if (cpuDeadline == 0) {
        // A large honest element gets a second more for each megabyte.
        cpuDeadline = used + MAX_CPU_TIME.toNanos() + 1000 * size;
      }
      return used > cpuDeadline;
    }
  }
}
