package io.streamsbeam.portable.internal.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.portable.internal.fn.LoopbackServers;
import io.streamsbeam.sdk.StreamsException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.commons.io.IOUtils;

/**
 * A Python process that has imported Beam, which takes seconds, and forks workers, which does not.
 * It serves all jobs of this JVM. When its connection breaks it kills its workers, so none outlives
 * the JVM.
 *
 * <p>Every connection starts with a line of our token and a name. The pool's then carries lines of
 * JSON both ways. A worker makes two, for its standard output and error.
 */
public final class PythonPool {
  private static final int LONGEST_LINE = 1 << 16;
  private static final int GREETING_MILLIS = 10_000;
  private static final String POOL = "pool";
  private static final int KILLED = 137;

  /** Under the class's monitor. */
  private static final List<PythonPool> POOLS = new ArrayList<>();

  private final String executable;
  private final String token = UUID.randomUUID().toString();
  private final ServerSocket listener = new ServerSocket(0, 0, LoopbackServers.ADDRESS);
  private final Map<String, CompletableFuture<Socket>> connections = new ConcurrentHashMap<>();
  private final Map<String, CompletableFuture<Integer>> exits = new ConcurrentHashMap<>();
  private final CompletableFuture<PythonSetup> setup = new CompletableFuture<>();
  private volatile boolean gone;

  private PythonPool(String executable, PythonProgram program) throws IOException {
    this.executable = executable;
    Files.writeString(program.file(POOL), listener.getLocalPort() + " " + token);
  }

  /** Expects the pool that a script's process forks before it runs the script. */
  public static synchronized PythonPool expect(String executable, PythonProgram program)
      throws IOException {
    PythonPool pool = new PythonPool(executable, program);
    PythonProgram.daemon("python-connections", pool::accept);
    POOLS.add(pool);
    return pool;
  }

  /** Starts the pool of this Python unless it runs, and returns once it is ready. */
  public static synchronized PythonPool of(String executable) {
    POOLS.removeIf(pool -> pool.gone);
    for (PythonPool pool : POOLS) {
      if (pool.executable.equals(executable) || pool.setup().executable().equals(executable)) {
        return pool;
      }
    }
    try {
      PythonProgram program = new PythonProgram(executable);
      PythonPool pool = expect(executable, program);
      pool.start(program);
      return pool;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Starts the pool before a job needs it. A fault is left for that job to meet. */
  public static void warmUp(String executable) {
    CompletableFuture<?> unused =
        CompletableFuture.runAsync(
            () -> of(executable), work -> PythonProgram.daemon("python-start", work));
  }

  private void start(PythonProgram program) throws IOException {
    try {
      Process process = program.start(POOL, List.of(), ProcessBuilder.Redirect.PIPE);
      List<Thread> relays =
          List.of(
              PythonProgram.relay(process.getErrorStream(), () -> System.err),
              PythonProgram.relay(process.getInputStream(), () -> System.err));
      CompletableFuture.anyOf(setup, process.onExit()).join();
      if (!setup.isDone()) {
        PythonProgram.awaitRelays(relays);
        throw program
            .refusal()
            .orElseGet(
                () ->
                    StreamsException.input(
                        "%s exited with status %d before it had imported Beam. Name another Python with --python."
                            .formatted(UserText.quote(executable), process.exitValue())));
      }
    } catch (RuntimeException e) {
      abandon();
      throw e;
    }
  }

  /** Gives up a pool that has not connected, since its process has ended. */
  public void abandon() {
    if (setup.completeExceptionally(
        StreamsException.input(UserText.quote(executable) + " did not start."))) {
      end();
    }
  }

  PythonSetup setup() {
    return setup.join();
  }

  Launched fork(JsonObject request) throws IOException {
    String id = request.get("id").getAsString();
    CompletableFuture<Integer> exit = new CompletableFuture<>();
    exits.put(id, exit);
    tell(request);
    List<Thread> relays = new ArrayList<>();
    relay(id + "/1", () -> System.out, exit, relays);
    relay(id + "/2", () -> System.err, exit, relays);
    CompletableFuture<Launched.End> end =
        exit.thenApplyAsync(
            status -> {
              PythonProgram.awaitRelays(relays);
              return new Launched.End(
                  status, status > 0 && status < 128 ? " The job's log has its output." : "");
            });
    return new Launched("A Python worker", true, end, () -> kill(id, exit));
  }

  private void relay(
      String name, Supplier<PrintStream> to, CompletableFuture<Integer> exit, List<Thread> relays)
      throws IOException {
    CompletableFuture<Socket> connection = connection(name);
    CompletableFuture.anyOf(connection, exit).join();
    connections.remove(name);
    if (connection.isDone()) {
      relays.add(PythonProgram.relay(connection.join().getInputStream(), to));
    }
  }

  private void kill(String id, CompletableFuture<Integer> exit) {
    JsonObject request = new JsonObject();
    request.addProperty("kill", id);
    tell(request);
    exit.copy().completeOnTimeout(KILLED, 5, TimeUnit.SECONDS).join();
  }

  private synchronized void tell(JsonObject message) {
    try {
      connection(POOL).join().getOutputStream().write((message + "\n").getBytes(UTF_8));
    } catch (IOException e) {
      gone = true;
    }
    if (gone) {
      end();
    }
  }

  private CompletableFuture<Socket> connection(String name) {
    return connections.computeIfAbsent(name, unused -> new CompletableFuture<>());
  }

  private void accept() {
    try {
      while (true) {
        Socket socket = listener.accept();
        PythonProgram.daemon("python-connection", () -> greet(socket));
      }
    } catch (IOException closed) {
      // The pool has gone.
    }
  }

  private void greet(Socket socket) {
    try {
      socket.setSoTimeout(GREETING_MILLIS);
      String[] words = readLine(socket.getInputStream()).split(" ", 2);
      socket.setSoTimeout(0);
      if (words.length < 2 || !LoopbackServers.matching(token).test(words[0])) {
        socket.close();
      } else if (connection(words[1]).complete(socket) && words[1].equals(POOL)) {
        listen(socket.getInputStream());
      }
    } catch (IOException stranger) {
      IOUtils.closeQuietly(socket);
    }
  }

  private void listen(InputStream in) throws IOException {
    try {
      setup.complete(new Gson().fromJson(readLine(in), PythonSetup.class));
      while (true) {
        JsonObject message = JsonParser.parseString(readLine(in)).getAsJsonObject();
        CompletableFuture<Integer> exit = exits.remove(message.get("id").getAsString());
        if (exit != null) {
          exit.complete(message.get("status").getAsInt());
        }
      }
    } finally {
      end();
    }
  }

  /** Workers die with their pool. */
  private void end() {
    gone = true;
    IOUtils.closeQuietly(listener);
    exits.values().forEach(exit -> exit.complete(KILLED));
  }

  /** Reads no byte beyond the line. */
  private static String readLine(InputStream in) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0 || line.size() > LONGEST_LINE) {
        throw new IOException("No whole line");
      }
      line.write(next);
    }
    return line.toString(UTF_8);
  }
}
