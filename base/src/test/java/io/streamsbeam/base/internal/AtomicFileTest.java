package io.streamsbeam.base.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AtomicFileTest {
  @TempDir Path folder;

  @Test
  void aFullDiskLeavesTheEarlierFileAndNothingElse() throws IOException {
    Path file = folder.resolve("new/file");
    AtomicFile.writeText(file, "earlier");

    assertThatThrownBy(
            () ->
                AtomicFile.write(
                    file,
                    out -> {
                      out.write(new byte[1 << 20]);
                      throw new IOException("No space left on device");
                    }))
        .hasMessageContaining("No space");

    assertThat(file).hasContent("earlier");
    assertThat(file.getParent().toFile().list()).containsExactly("file");
  }

  @Test
  void neverReplacesASpecialFile() throws IOException {
    Path special = folder.resolve("s");
    try (ServerSocketChannel socket = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      socket.bind(UnixDomainSocketAddress.of(special));
      assertThatThrownBy(() -> AtomicFile.writeText(special, "")).hasMessageContaining("socket");
    }
  }

  @Test
  void anInterruptedThreadStillWrites() throws IOException {
    Thread.currentThread().interrupt();
    AtomicFile.writeText(folder.resolve("file"), "last words");
    assertThat(Thread.interrupted()).isTrue();
    assertThat(folder.resolve("file")).hasContent("last words");
  }

  @Test
  void aSecretReplacesAReadableFileWithAPrivateOne() throws IOException {
    Path file = Files.writeString(folder.resolve("file"), "open");
    AtomicFile.writeOwnerOnly(file, "secret");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }

  @Test
  void sweepingSparesWhatIsStillBeingWritten() throws IOException {
    Path old = Files.createFile(folder.resolve(".streams-beam-1.part"));
    Path recent = Files.createFile(folder.resolve(".streams-beam-2.part"));
    Files.setLastModifiedTime(old, FileTime.fromMillis(0));
    AtomicFile.sweep(folder);
    assertThat(old).doesNotExist();
    assertThat(recent).exists();
  }

  @Test
  void deletingATreeFollowsNoLinks() throws IOException {
    Path kept = Files.createFile(Files.createDirectory(folder.resolve("kept")).resolve("file"));
    Path tree = Files.createDirectory(folder.resolve("tree"));
    Files.createSymbolicLink(tree.resolve("link"), kept.getParent());
    FileTrees.delete(tree);
    assertThat(tree).doesNotExist();
    assertThat(kept).exists();
  }
}
