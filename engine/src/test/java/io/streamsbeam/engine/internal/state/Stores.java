package io.streamsbeam.engine.internal.state;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.checkpoint.Checkpoint;
import io.streamsbeam.engine.internal.checkpoint.CheckpointFolder;
import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import io.streamsbeam.engine.internal.checkpoint.Recoding;
import io.streamsbeam.engine.internal.checkpoint.Restoration;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.spill.MemoryBudget;
import io.streamsbeam.engine.internal.spill.SpillSpace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.runners.core.StateNamespace;
import org.apache.beam.runners.core.StateNamespaces;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.VarIntCoder;
import org.apache.beam.sdk.coders.VoidCoder;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.IntervalWindow;
import org.apache.beam.sdk.values.WindowingStrategy;
import org.joda.time.Instant;

/** One step's stores in all its channels, which can go through a checkpoint. */
final class Stores implements AutoCloseable {
  static final Coder<BoundedWindow> WINDOWS = unchecked(IntervalWindow.getCoder());
  static final Keys KEYS = new Keys(unchecked(VarIntCoder.of()));

  private final Path folder;
  private final long budget;
  private final CheckpointFolder checkpoints;
  private final List<KeyedStore> stores = new ArrayList<>();
  private final List<StoreCodec> codecs = new ArrayList<>();
  private SpillSpace space;

  Stores(Path folder, long budget) {
    this.folder = folder;
    this.budget = budget;
    this.checkpoints = new CheckpointFolder(folder.resolve("checkpoints"));
    start(1);
  }

  static StateNamespace window(int number) {
    return StateNamespaces.window(
        WINDOWS, new IntervalWindow(Instant.EPOCH, Instant.ofEpochMilli(number + 1)));
  }

  static Recoding unchanged() {
    return Recoding.none(
        new Flow(
            unchecked(KvCoder.of(VarIntCoder.of(), VoidCoder.of())),
            unchecked(WindowingStrategy.globalDefault()),
            RunnerApi.Trigger.getDefaultInstance(),
            false));
  }

  List<KeyedStore> all() {
    return stores;
  }

  <T> T at(int key, Function<KeyedStore, T> work) {
    KeyedStore store = ownerOf(key);
    store.enter((Object) key);
    T result = work.apply(store);
    store.leave();
    return result;
  }

  void change(int key, Consumer<KeyedStore> work) {
    at(
        key,
        store -> {
          work.accept(store);
          return null;
        });
  }

  /** Takes a checkpoint, with other work after its barrier, and returns the bytes that it wrote. */
  long checkpoint(Runnable meanwhile) throws IOException {
    try (CheckpointWriter writer = passBarrier()) {
      meanwhile.run();
      writer.parts().join();
      checkpoints.publish(writer);
      return writer.writtenBytes();
    }
  }

  void giveUpCheckpoint() throws IOException {
    CheckpointWriter writer = passBarrier();
    writer.close();
    writer.parts().join();
  }

  void resume(int width, Recoding recoding) throws IOException {
    close();
    start(width);
    try (Checkpoint checkpoint = checkpoints.openLatest()) {
      Restoration from = new Restoration(checkpoint, "step", recoding);
      for (int old = 0; old < from.oldWidth(); old++) {
        Decoder in = from.section(old);
        in.readBoolean();
        codecs.get(old % width).restore(in, recoding, this::ownerOf);
      }
      for (StoreCodec codec : codecs) {
        codec.restoreFiles(from, this::ownerOf);
      }
    }
  }

  @Override
  public void close() throws IOException {
    space.close();
  }

  private CheckpointWriter passBarrier() throws IOException {
    CheckpointWriter writer = checkpoints.begin();
    for (int i = 0; i < codecs.size(); i++) {
      Encoder out = writer.section(Restoration.sectionName("step", i));
      // In place of the watermarks, by which a section is never empty.
      out.writeBoolean(true);
      codecs.get(i).save(writer, out);
      out.drain();
    }
    return writer;
  }

  private KeyedStore ownerOf(Object key) {
    return stores.get(Keys.channel(key, stores.size()));
  }

  private void start(int width) {
    space = new SpillSpace(folder.resolve("spill"), new MemoryBudget(budget));
    stores.clear();
    codecs.clear();
    for (int i = 0; i < width; i++) {
      stores.add(new KeyedStore(KEYS, WINDOWS, space, new CheckpointPace(1000, () -> 0)));
      codecs.add(new StoreCodec(stores.get(i), "step", i, width));
    }
  }
}
