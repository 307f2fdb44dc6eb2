package io.streamsbeam.instance.internal.console;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.instance.internal.auth.Account;
import io.streamsbeam.instance.internal.auth.ApiLogin;
import io.streamsbeam.instance.internal.console.graph.Folding;
import io.streamsbeam.instance.internal.console.graph.Layout;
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
import org.eclipse.jetty.http.HttpStatus;

/** The console's routes. Those under {@code api} serve its own page, and may change with it. */
public final class Console {
  static final String ROOT = "/console";
  public static final String HOME = ROOT + "/";
  private static final String JOBS = ROOT + "/api/jobs";
  private static final String JOB = JOBS + "/{job}";

  private final Backend backend;
  private final RateHistory history;

  public Console(Backend backend, RateHistory history) {
    this.backend = backend;
    this.history = history;
  }

  public void register(Router router, Account account, ApiLogin apiLogin, Clock clock) {
    var login = new ConsoleLogin(account, apiLogin, clock);
    Routes entrance = router.routes(anyone -> true);
    entrance.get("/", e -> e.redirect(HOME));
    entrance.post(ROOT, login::logIn);

    Routes routes = router.routes(login);
    routes.get(ROOT, ConsoleFiles::sendPage);
    routes.post(ROOT + "/logout", login::logOut);
    routes.get(ROOT + "/files/{file}", ConsoleFiles::sendFile);
    routes.get(JOBS, e -> e.json(backend.jobs().describe(job -> view(job).summary())));
    routes.get(JOB, e -> e.json(view(job(e)).details()));
    routes.delete(JOB, this::cancel);
    // These two change nothing. What they ask for is too long for a URL.
    routes.post(JOB + "/picture", this::picture);
    routes.post(JOB + "/rates", this::rates);
    routes.get(JOB + "/log", e -> backend.logs().sendFrom(e.queryNumber("position", 0), job(e), e));
  }

  private Job job(ServerExchange exchange) {
    return backend.jobs().find(exchange.variable("job"));
  }

  private JobView view(Job job) {
    return new JobView(job, history);
  }

  private void cancel(ServerExchange exchange) {
    backend.jobs().cancel(job(exchange));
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

  /** The rates of the steps that the request names, or else of the job's sources. */
  private void rates(ServerExchange exchange) throws IOException {
    JsonObject request = exchange.body().json();
    Rates rates = history.of(job(exchange)).orElseGet(() -> new Rates(new Plan(List.of())));
    List<Integer> exits = request.has("exits") ? positions(request, "exits") : rates.sources();
    exchange.json(rates.series(positions(request, "entries"), exits));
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
