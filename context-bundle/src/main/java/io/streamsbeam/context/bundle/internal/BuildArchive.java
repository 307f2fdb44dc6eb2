package io.streamsbeam.context.bundle.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.bundle.internal.BundleFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** The zip that a Streams build service takes. Running make in it compiles the application. */
public final class BuildArchive {

  private BuildArchive() {}

  /** Leaves {@code out} open. */
  public static void write(SplApplication application, OutputStream out) throws IOException {
    Map<String, byte[]> files = new LinkedHashMap<>();
    files.put("Makefile", SplApplication.resource("Makefile"));
    files.put("manifest_tk.txt", (SplApplication.TOOLKIT + "\n").getBytes(UTF_8));
    files.put("main_composite.txt", SplApplication.MAIN_COMPOSITE.getBytes(UTF_8));
    for (String empty : List.of("sc_opts.txt", "splmm_opts.txt", "splmm_dir.txt")) {
      files.put(empty, new byte[0]);
    }
    application
        .smallFiles()
        .forEach((name, content) -> files.put(SplApplication.TOOLKIT + "/" + name, content));
    ZipOutputStream zip = new ZipOutputStream(out);
    for (Map.Entry<String, byte[]> file : files.entrySet()) {
      zip.putNextEntry(new ZipEntry(file.getKey()));
      zip.write(file.getValue());
    }
    zip.closeEntry();
    // The bundle is compressed already.
    zip.setLevel(Deflater.NO_COMPRESSION);
    zip.putNextEntry(new ZipEntry(BundleFile.IN_BUILD_ARCHIVE));
    Files.copy(application.bundle(), zip);
    zip.finish();
  }
}
