package io.streamsbeam.cli.internal.jobs.find;

import static io.streamsbeam.base.internal.UserText.quote;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.streamsbeam.base.internal.StateHome;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.ContextChoice;
import io.streamsbeam.store.internal.DamagedFolder;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.RemoteFolder;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.internal.OptionScopes;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.beam.sdk.options.PipelineOptions;

/** The jobs that one command's options select. */
public final class JobFinder {
  private static final Duration LIST_PATIENCE = Duration.ofSeconds(15);
  private static final int SERVERS_AT_ONCE = 8;

  private final Shell shell;
  private final Place place;
  private final KnownJobs known;
  private final List<StreamsException> unreadable = new ArrayList<>();

  /** The arguments are pipeline options, as they were typed. */
  public JobFinder(Shell shell, List<String> arguments) {
    this.shell = shell;
    this.place = Place.of(arguments, shell.environment());
    this.known = new KnownJobs(StateHome.of(shell.environment()), unreadable::add);
  }

  /** Whether this option says where a job is, or how to log in there. */
  public static boolean locates(String option) {
    return option.equals(Place.CONTEXT)
        || ContextChoice.BY_ADDRESS.containsKey(option)
        || OptionScopes.connection().contains(option);
  }

  /** The jobs of the server that the options name, or else those that this machine knows. */
  public List<ListedJob> list() throws InterruptedException {
    if (!place.namesOtherContext()) {
      return listKnown();
    }
    return place.context().jobs(place.parsed()).stream().map(ListedJob::of).toList();
  }

  /** The jobs that this machine knows, oldest first. */
  public List<ListedJob> listKnown() throws InterruptedException {
    List<ListedJob> jobs = known.list(place);
    unreadable.forEach(problem -> shell.warn(String.valueOf(problem.getMessage())));
    return refreshed(jobs);
  }

  /** The job with this id, or else the one that this name means. */
  public JobHandle find(String idOrName) {
    String wanted = UserText.strip(idOrName);
    List<ListedJob> jobs = place.givesAddress() ? List.of() : known.list(place);
    Optional<ListedJob> match = pick(wanted, jobs);
    if (match.isPresent()) {
      return reach(match.get());
    }
    StreamsContext context = place.context();
    if (context.name().equals(JobFolder.CONTEXT)) {
      place.check();
      throw unknown(wanted, jobs);
    }
    PipelineOptions options = place.parsed();
    return context.find(wanted, options).orElseGet(() -> named(wanted, context.jobs(options)));
  }

  /** Like {@link #find}, among the jobs that this machine knows. */
  public ListedJob findKnown(String idOrName) {
    String wanted = UserText.strip(idOrName);
    List<ListedJob> jobs = known.list(place);
    return pick(wanted, jobs).orElseThrow(() -> unknown(wanted, jobs));
  }

  /** Like {@link #findKnown}; empty if the options give a server's address. */
  public Optional<ListedJob> findHere(String idOrName) {
    return place.givesAddress()
        ? Optional.empty()
        : pick(UserText.strip(idOrName), known.list(place));
  }

  /** The folders on this machine that hold a job which cannot be read. */
  public List<DamagedFolder> damaged() {
    return place.namesOtherContext() ? List.of() : known.damaged();
  }

  /** Which of several jobs of a name is active, only their servers know. */
  private Optional<ListedJob> pick(String wanted, List<ListedJob> jobs) {
    List<ListedJob> namesakes =
        jobs.stream().filter(job -> job.status().name().equals(wanted)).toList();
    boolean stale =
        namesakes.size() > 1
            && namesakes.stream().anyMatch(job -> !job.current())
            && jobs.stream().noneMatch(job -> job.status().id().equals(wanted));
    try {
      return JobNames.pick(wanted, stale ? refreshed(namesakes) : jobs, ListedJob::status);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new StreamsException(StreamsException.Kind.FAILED, "Interrupted.", e);
    }
  }

  private StreamsException unknown(String wanted, List<ListedJob> jobs) {
    known.checkReadable(wanted);
    return JobNames.unknown(wanted, jobs.stream().map(ListedJob::status).toList());
  }

  private static JobHandle named(String name, List<JobHandle> jobs) {
    Map<JobHandle, JobStatus> statuses = new LinkedHashMap<>();
    jobs.forEach(job -> statuses.put(job, job.status()));
    return JobNames.pick(name, List.copyOf(statuses.entrySet()), Map.Entry::getValue)
        .orElseThrow(() -> JobNames.unknown(name, List.copyOf(statuses.values())))
        .getKey();
  }

  private JobHandle reach(ListedJob job) {
    RemoteFolder sent = job.remembered();
    if (sent == null || sent.embedded()) {
      place.check();
      return sent == null ? requireNonNull(job.folder()) : sent;
    }
    Place there = place.toward(sent);
    StreamsContext context;
    try {
      context = there.context();
    } catch (StreamsException e) {
      throw new StreamsException(
          e.kind(),
          "Job %s went to %s. %s".formatted(sent.id(), job.status().context(), e.getMessage()),
          e);
    }
    return context
        .find(sent.id(), there.parsed())
        .orElseThrow(
            () ->
                StreamsException.input(
                    "%s no longer has job %s. To forget it: streams-beam prune --job %<s"
                        .formatted(job.status().context(), sent.id())));
  }

  /** Asks the servers about the jobs that were running. One that is down holds nothing up. */
  private List<ListedJob> refreshed(List<ListedJob> jobs) throws InterruptedException {
    List<ListedJob> stale = jobs.stream().filter(job -> !job.current()).toList();
    stale.forEach(this::loadContext);
    place.check();
    ExecutorService askers = Executors.newFixedThreadPool(SERVERS_AT_ONCE);
    try {
      List<Future<ListedJob>> answers =
          askers.invokeAll(
              stale.stream().<Callable<ListedJob>>map(job -> () -> ask(job)).toList(),
              LIST_PATIENCE.toSeconds(),
              TimeUnit.SECONDS);
      List<ListedJob> fresh = new ArrayList<>(jobs);
      for (int i = 0; i < stale.size(); i++) {
        fresh.set(jobs.indexOf(stale.get(i)), answer(stale.get(i), answers.get(i)));
      }
      return fresh;
    } finally {
      askers.shutdownNow();
    }
  }

  /** Beam looks for the plug-ins' options only once, so all are loaded before any is asked. */
  private void loadContext(ListedJob job) {
    try {
      place.toward(requireNonNull(job.remembered())).context();
    } catch (StreamsException missing) {
      // Asking about the job meets this again, and reports it.
    }
  }

  private ListedJob ask(ListedJob job) throws IOException {
    JobStatus now = reach(job).status();
    if (now.state().isTerminal()) {
      requireNonNull(job.remembered()).update(now);
    }
    return job.told(now);
  }

  private ListedJob answer(ListedJob job, Future<ListedJob> answer) throws InterruptedException {
    String problem;
    try {
      return answer.get();
    } catch (CancellationException late) {
      problem = "Its server did not answer within " + LIST_PATIENCE.toSeconds() + " s.";
    } catch (ExecutionException e) {
      problem = requireNonNullElse(e.getCause(), e).getMessage();
    }
    shell.warn("The state of job " + quote(job.status().id()) + " is unknown. " + problem);
    return job;
  }
}
