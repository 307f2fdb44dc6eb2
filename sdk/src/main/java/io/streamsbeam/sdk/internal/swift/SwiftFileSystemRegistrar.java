package io.streamsbeam.sdk.internal.swift;

import java.util.List;
import org.apache.beam.sdk.io.FileSystem;
import org.apache.beam.sdk.io.FileSystemRegistrar;
import org.apache.beam.sdk.options.PipelineOptions;

/** Every job loads this, so it reads no option and touches no HTTP class. */
public final class SwiftFileSystemRegistrar implements FileSystemRegistrar {
  @Override
  public Iterable<FileSystem<?>> fromOptions(PipelineOptions options) {
    return List.of(new SwiftFileSystem(options));
  }
}
