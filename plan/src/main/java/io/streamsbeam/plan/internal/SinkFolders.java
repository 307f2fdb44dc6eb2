package io.streamsbeam.plan.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.plan.internal.steps.FileSinks;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.io.FileBasedSink.WriteOperation;
import org.apache.beam.sdk.io.FileSystems;
import org.apache.beam.sdk.io.fs.EmptyMatchTreatment;
import org.apache.beam.sdk.io.fs.MatchResult;
import org.apache.beam.sdk.io.fs.MoveOptions;
import org.apache.beam.sdk.io.fs.ResourceId;
import org.apache.beam.sdk.util.SerializableUtils;
import org.apache.beam.sdk.util.common.ReflectHelpers;
import org.apache.beam.sdk.util.construction.PTransformTranslation;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.ByteString;
import org.apache.commons.io.input.ClassLoaderObjectInputStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xerial.snappy.SnappyInputStream;

/**
 * Gives each file sink a temporary folder of this run's own. Beam names it when the pipeline is
 * built, so the runs of one bundle would share it and delete each other's files. All windowed sinks
 * of a directory share one, which nobody may ever empty.
 */
public final class SinkFolders {
  private static final Logger LOG = LoggerFactory.getLogger(SinkFolders.class);

  /** The sinks that got a folder, by the id in its name. */
  private final Map<UUID, WriteOperation<?, ?>> sinks = new ConcurrentHashMap<>();

  private final String run;
  private final boolean windowedToo;

  /**
   * Starts with no sinks.
   *
   * @param run the same for every attempt of one run, and for no other run
   * @param windowedToo false if nobody will call {@link #remove}: Beam removes only the folders of
   *     sinks without windows
   */
  public SinkFolders(String run, boolean windowedToo) {
    this.run = run;
    this.windowedToo = windowedToo;
  }

  /** The pipeline with its sinks moved. The application's classes must be at hand. */
  public RunnerApi.Pipeline applyTo(RunnerApi.Pipeline pipeline) throws IOException {
    RunnerApi.Components components = pipeline.getComponents();
    RunnerApi.Components.Builder moved = components.toBuilder();
    for (String id : FileSinks.in(components).parts()) {
      RunnerApi.PTransform.Builder part = components.getTransformsOrThrow(id).toBuilder();
      if (part.getSpec().getUrn().equals(PTransformTranslation.PAR_DO_TRANSFORM_URN)) {
        RunnerApi.ParDoPayload.Builder payload =
            RunnerApi.ParDoPayload.parseFrom(part.getSpec().getPayload()).toBuilder();
        Serializable fn = deserialize(payload.getDoFn().getPayload().toByteArray());
        payload
            .getDoFnBuilder()
            .setPayload(ByteString.copyFrom(SerializableUtils.serializeToByteArray(fn)));
        part.getSpecBuilder().setPayload(payload.build().toByteString());
        moved.putTransforms(id, part.build());
      }
    }
    return pipeline.toBuilder().setComponents(moved).build();
  }

  private Serializable deserialize(byte[] fn) throws IOException {
    try (ObjectInputStream in = new Relocating(fn)) {
      return (Serializable) in.readObject();
    } catch (ClassNotFoundException e) {
      throw new IOException("A file sink needs a class that is missing: " + e.getMessage(), e);
    }
  }

  /** The folders, once parameters have their values. */
  public List<String> folders() {
    List<String> folders = new ArrayList<>();
    for (WriteOperation<?, ?> sink : sinks.values()) {
      try {
        folders.add(sink.getTempDirectory().toString());
      } catch (RuntimeException e) {
        // The sink meets it too, and fails the job under its step's name.
        LOG.debug("A file sink has no temporary folder", e);
      }
    }
    return folders;
  }

  /** Removes folders, with whatever a killed attempt left in them. */
  public static void remove(Collection<String> folders) {
    for (String folder : folders) {
      try {
        remove(FileSystems.matchNewResource(folder, /* isDirectory= */ true));
      } catch (IOException | RuntimeException e) {
        LOG.warn("Could not remove the temporary folder {}: {}", folder, e.toString());
      }
    }
  }

  private static void remove(ResourceId folder) throws IOException {
    if (folder.getScheme().equals("file")) {
      FileTrees.delete(Path.of(folder.toString()));
      return;
    }
    List<ResourceId> files =
        FileSystems.match(folder + "*", EmptyMatchTreatment.ALLOW).metadata().stream()
            .map(MatchResult.Metadata::resourceId)
            .toList();
    FileSystems.delete(files, MoveOptions.StandardMoveOptions.IGNORE_MISSING_FILES);
  }

  private void relocate(WriteOperation<?, ?> sink) throws ReflectiveOperationException {
    Field naming = field("tempSubdirType");
    String way = naming.get(sink).toString();
    // With NONE, the sink's author has named the very folder.
    if (way.equals("NONE") || (way.equals("CONSISTENT") && !windowedToo)) {
      return;
    }
    Field id = field("subdirUUID");
    UUID own = UUID.nameUUIDFromBytes((run + id.get(sink)).getBytes(UTF_8));
    id.set(sink, own);
    Field unique = naming.getType().getField("UNIQUE");
    unique.setAccessible(true);
    naming.set(sink, unique.get(null));
    sinks.putIfAbsent(own, sink);
  }

  private static Field field(String name) throws NoSuchFieldException {
    Field field = WriteOperation.class.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }

  private final class Relocating extends ClassLoaderObjectInputStream {
    Relocating(byte[] bytes) throws IOException {
      super(
          ReflectHelpers.findClassLoader(), new SnappyInputStream(new ByteArrayInputStream(bytes)));
      enableResolveObject(true);
    }

    @Override
    protected Object resolveObject(Object read) {
      if (read instanceof WriteOperation<?, ?> sink) {
        try {
          relocate(sink);
        } catch (ReflectiveOperationException e) {
          throw new LinkageError("This is not the Beam that the runner was built with", e);
        }
      }
      return read;
    }
  }
}
