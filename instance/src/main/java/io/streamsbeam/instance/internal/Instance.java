package io.streamsbeam.instance.internal;

import com.google.common.io.Closer;
import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.base.internal.Redactor;
import io.streamsbeam.instance.internal.InstanceSettings.Listener;
import io.streamsbeam.instance.internal.auth.Account;
import io.streamsbeam.instance.internal.auth.ApiLogin;
import io.streamsbeam.instance.internal.auth.Logins;
import io.streamsbeam.instance.internal.broker.BrokerSettings;
import io.streamsbeam.instance.internal.broker.TopicBroker;
import io.streamsbeam.instance.internal.console.Console;
import io.streamsbeam.instance.internal.console.RateHistory;
import io.streamsbeam.instance.internal.http.HttpServer;
import io.streamsbeam.instance.internal.http.Router;
import io.streamsbeam.instance.internal.http.TlsIdentity;
import io.streamsbeam.instance.internal.jobs.ActiveJobs;
import io.streamsbeam.instance.internal.jobs.Backend;
import io.streamsbeam.instance.internal.jobs.JobStarter;
import io.streamsbeam.instance.internal.jobs.Jobs;
import io.streamsbeam.instance.internal.jobs.Restarter;
import io.streamsbeam.instance.internal.jobs.Uploads;
import io.streamsbeam.instance.internal.monitor.PrometheusRoute;
import io.streamsbeam.instance.internal.service.ServiceApiV1;
import io.streamsbeam.instance.internal.service.ServiceApiV2;
import io.streamsbeam.instance.internal.service.ServiceCredentials;
import io.streamsbeam.instance.internal.streams.StreamsApi;
import io.streamsbeam.store.internal.JobFolders;
import io.streamsbeam.store.internal.JobLauncher;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** An instance in this process. Closing it leaves its jobs running. */
public final class Instance implements Closeable {
  /** The parts, which close in the reverse of the order in which they started. */
  private final Closer parts;

  private final InstanceRecord record;

  private Instance(Closer parts, InstanceRecord record) {
    this.parts = parts;
    this.record = record;
  }

  /** The environment names the state folder, and is the one that jobs get. */
  public static Instance start(
      InstanceSettings settings, Map<String, String> environment, Clock clock) throws IOException {
    Closer parts = Closer.create();
    try {
      return new Instance(parts, startParts(settings, environment, clock, parts));
    } catch (IOException | RuntimeException e) {
      parts.close();
      throw e;
    }
  }

  private static InstanceRecord startParts(
      InstanceSettings settings, Map<String, String> environment, Clock clock, Closer parts)
      throws IOException {
    Listener listener = settings.listener();
    InetAddress address = listener.resolve();
    TlsIdentity tls = listener.tls() == null ? null : listener.tls().read();
    var folder = new InstanceFolder(environment);
    parts.register(folder.lock());
    Account account = Account.open(folder.password(), folder.signingKey());

    Redactor.add(account.password());
    Redactor.add(account.apiKey());
    var folders = new JobFolders(folder.home());
    var launcher = new JobLauncher(folders, environment);
    parts.register(folders.offerRestarts(settings.restarts()));
    var jobs = new Jobs(folders);
    var uploads = new Uploads(folder.uploads(), settings.maxUploadBytes(), clock);
    var backend = new Backend(jobs, new JobStarter(jobs, launcher, uploads), uploads);

    var rates = new RateHistory(clock);
    var logins = new Logins(account, folder.logins(), clock);
    Router router = router(backend, new Console(backend, rates, logins, clock), account, clock);
    var server = HttpServer.start(new InetSocketAddress(address, listener.port()), tls, router);
    parts.register(server::close);
    String host = hostForClients(listener, address, tls);
    TopicBroker broker =
        TopicBroker.start(
            new BrokerSettings(
                folder.home(),
                address.getHostAddress(),
                listener.brokerPort(),
                Account.USER_NAME,
                account.password(),
                tls == null ? null : tls.entry()));
    parts.register(broker::close);

    ExecutorService starts = Executors.newCachedThreadPool();
    parts.register(() -> Housekeeping.finish(starts));
    var restarter = new Restarter(jobs, launcher, starts, clock);
    parts.register(
        new Housekeeping(
            new ActiveJobs(jobs, clock),
            List.of(
                restarter::check, rates::sample, job -> Jobs.enforceCancel(job, clock.instant())),
            uploads));

    String url = (tls == null ? "http://" : "https://") + host + ":" + server.port();
    String brokerUrl =
        (tls == null ? "mqtt://" : "mqtts://") + host + ":" + URI.create(broker.url()).getPort();
    String trustStore =
        listener.tls() != null && tls != null && tls.isSelfSigned()
            ? listener.tls().certificate().toString()
            : null;
    var record = new InstanceRecord(ProcessHandle.current().pid(), url, brokerUrl, trustStore);
    AtomicFile.writeOwnerOnly(folder.vcapServices(), ServiceCredentials.json(url, account));
    folder.record().write(record);
    parts.register(folder.record()::delete);
    return record;
  }

  private static Router router(Backend backend, Console console, Account account, Clock clock) {
    var login = new ApiLogin(account, clock);
    var router = new Router(login);
    login.register(router);
    new StreamsApi(backend, clock.instant()).register(router.routes());
    new ServiceApiV1(backend).register(router.routes());
    new ServiceApiV2(backend).register(router.routes());
    new PrometheusRoute(backend.jobs(), clock).register(router.routes());
    console.register(router, account, login);
    return router;
  }

  /** Nobody can connect to "every address", so the certificate names the host then. */
  private static String hostForClients(
      Listener listener, InetAddress address, @Nullable TlsIdentity tls) {
    String host = listener.address();
    if (address.isAnyLocalAddress() && tls != null) {
      host = tls.firstHost().orElse("localhost");
    }
    return host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host;
  }

  public InstanceRecord record() {
    return record;
  }

  @Override
  public void close() throws IOException {
    parts.close();
  }
}
