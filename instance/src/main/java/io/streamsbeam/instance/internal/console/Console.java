package io.streamsbeam.instance.internal.console;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.instance.internal.auth.Account;
import io.streamsbeam.instance.internal.auth.ApiLogin;
import io.streamsbeam.instance.internal.auth.Logins;
import io.streamsbeam.instance.internal.console.graph.Folding;
import io.streamsbeam.instance.internal.console.graph.Layout;
import io.streamsbeam.instance.internal.console.graph.Meter;
import io.streamsbeam.instance.internal.http.Refusal;
import io.streamsbeam.instance.internal.http.Router;
import io.streamsbeam.instance.internal.http.Routes;
import io.streamsbeam.instance.internal.http.ServerExchange;
import io.streamsbeam.instance.internal.jobs.Backend;
import io.streamsbeam.instance.internal.jobs.Job;
import io.streamsbeam.plan.internal.Plan;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.eclipse.jetty.http.HttpStatus;

/** The console's routes. Those under {@code api} serve its own page, and may change with it. */
public final class Console {
  static final String ROOT = "/console";
  public static final String HOME = ROOT + "/";
  private static final String JOBS = ROOT + "/api/jobs";
  private static final String JOB = JOBS + "/{job}";

  private final Backend backend;
  private final RateHistory history;
  private final Logins logins;
  private final Clock clock;

  public Console(Backend backend, RateHistory history, Logins logins, Clock clock) {
    this.backend = backend;
    this.history = history;
    this.logins = logins;
    this.clock = clock;
  }

  public void register(Router router, Account account, ApiLogin apiLogin) {
    var login = new ConsoleLogin(account, logins, apiLogin);
    Routes entrance = router.routes(anyone -> true);
    entrance.get("/", e -> e.redirect(HOME));
    entrance.post(ROOT, login::logIn);
    entrance.get(ROOT + "/login.js", e -> ConsoleFiles.sendFile("login.js", e));
    entrance.post(ROOT + "/logout", login::logOut);

    Routes routes = router.routes(login);
    routes.get(ROOT, ConsoleFiles::sendPage);
    routes.get(ROOT + "/files/{file}", e -> ConsoleFiles.sendFile(e.variable("file"), e));
    routes.get(JOBS, e -> e.json(backend.jobs().describe(job -> view(job).summary())));
    routes.get(JOB, e -> e.json(view(job(e)).details()));
    routes.delete(JOB, e -> end(e, backend.jobs()::cancel));
    routes.post(JOB + "/drain", e -> end(e, backend.jobs()::drain));
    routes.post(JOB + "/stop", e -> end(e, backend.jobs()::stop));
    // These two change nothing. What they ask for is too long for a URL.
    routes.post(JOB + "/picture", this::picture);
    routes.post(JOB + "/rates", this::rates);
    routes.get(JOB + "/log", e -> backend.logs().sendFrom(e.queryNumber("position", 0), job(e), e));

    var probes = new Probes();
    routes.post(JOB + "/sample", e -> probes.sample(job(e), e));
    routes.post(JOB + "/flame-graph", e -> probes.recordFlameGraph(job(e), e));
    routes.get(JOB + "/flame-graph", e -> probes.sendFlameGraph(job(e), e));
  }

  private Job job(ServerExchange exchange) {
    return backend.jobs().find(exchange.variable("job"));
  }

  private JobView view(Job job) {
    return new JobView(job, history, clock.millis());
  }

  private void end(ServerExchange exchange, Consumer<Job> way) {
    way.accept(job(exchange));
    exchange.status(HttpStatus.NO_CONTENT_204);
  }

  private void picture(ServerExchange exchange) throws IOException {
    JsonObject request = exchange.body().json();
    var folding =
        new Folding(
            Boolean.parseBoolean(UserJson.text(request, "all", "The request")),
            Set.copyOf(words(request, "open")),
            Set.copyOf(positions(request, "reveal")));
    exchange.json(Layout.of(job(exchange).folder().plan().orElse(new Plan(List.of())), folding));
  }

  /** The rates of the meters that the request gives, or else of the job's sources. */
  private void rates(ServerExchange exchange) throws IOException {
    JsonObject request = exchange.body().json();
    Rates rates = history.of(job(exchange)).orElseGet(() -> new Rates(new Plan(List.of())));
    Meter output = request.has("output") ? meter(request, "output") : rates.sources();
    exchange.json(rates.series(meter(request, "input"), output));
  }

  private static Meter meter(JsonObject request, String name) {
    JsonObject meter = UserJson.object(request, name, "The request");
    return new Meter(positions(meter, "takers"), positions(meter, "givers"));
  }

  private static List<String> words(JsonObject request, String name) {
    String text = Objects.requireNonNullElse(UserJson.text(request, name, "The request"), "");
    return text.isEmpty() ? List.of() : List.of(text.split(",", -1));
  }

  private static List<Integer> positions(JsonObject request, String name) {
    try {
      return words(request, name).stream().map(Integer::valueOf).distinct().toList();
    } catch (NumberFormatException e) {
      throw Refusal.badRequest(name + " must list the numbers of steps.");
    }
  }
}
