package io.streamsbeam.portable.internal.steps;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.run.JobServices;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.side.SideInput;
import io.streamsbeam.engine.internal.wiring.ForeignSteps;
import io.streamsbeam.engine.internal.wiring.Graph;
import io.streamsbeam.plan.internal.Node;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.portable.internal.fn.SdkWorkers;
import io.streamsbeam.portable.internal.launch.PythonSetup;
import io.streamsbeam.portable.internal.prepare.JavaView;
import io.streamsbeam.portable.internal.prepare.SdkEnvironments;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.model.pipeline.v1.RunnerApi.Components;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.transforms.windowing.WindowFn;
import org.apache.beam.sdk.transforms.windowing.WindowMappingFn;
import org.jspecify.annotations.Nullable;

/** The steps of one job that run in harnesses. */
public final class PortableSteps implements ForeignSteps {
  /** The engine's way in. */
  public static final class Maker implements ForeignSteps.Provider {
    @Override
    public ForeignSteps of(RunnerApi.Pipeline pipeline) {
      return new PortableSteps(pipeline.getComponents());
    }
  }

  private final Components components;

  /** The operators of each group so far, by the id of any of its nodes and then by channel. */
  private final Map<String, Map<Integer, List<HarnessStep>>> groups = new HashMap<>();

  private volatile @Nullable HarnessJob job;

  private PortableSteps(Components components) {
    this.components = components;
  }

  @Override
  public void check(PipelineOptions options) {
    components.getEnvironmentsMap().values().stream()
        .filter(environment -> environment.getUrn().equals(SdkEnvironments.PYTHON))
        .forEach(environment -> PythonSetup.of(environment).pool(options));
  }

  @Override
  public Components components() {
    return JavaView.of(components);
  }

  @Override
  public @Nullable WindowFn<?, ?> windowFn(String strategyId) {
    RunnerApi.WindowingStrategy strategy = components.getWindowingStrategiesOrThrow(strategyId);
    return JavaView.hasWindowFn(strategy)
        ? null
        : new ForeignWindowFn(components, strategy, this::job);
  }

  @Override
  public void lay(Plan plan, Graph graph, JobServices services) {
    job = new HarnessJob(components, plan, graph, services, new SdkWorkers(services));
  }

  @Override
  public boolean runs(Node node) {
    return job().runs(node);
  }

  @Override
  public Operator create(Node node, Site site, Map<String, SideInput> sideInputs)
      throws IOException {
    Node parent = job().fusedParent(node);
    Map<Integer, List<HarnessStep>> byChannel =
        groups.computeIfAbsent(parent == null ? node.id() : parent.id(), unused -> new HashMap<>());
    groups.put(node.id(), byChannel);
    List<HarnessStep> group =
        byChannel.computeIfAbsent(site.channel().index(), unused -> new ArrayList<>());
    Member member = new Member(job(), node, job().step(node), sideInputs);
    HarnessStep operator;
    if (parent != null) {
      operator = new HarnessStep(site, member);
    } else if (member.step().kind() == Step.Kind.STATEFUL_PAR_DO) {
      operator = new StatefulHead(site, member, group);
    } else if (member.processesPieces()) {
      operator = new SplittableHead(site, member, group);
    } else {
      operator = new PlainHead(site, member, group);
    }
    group.add(operator);
    return operator;
  }

  @Override
  public WindowMappingFn<?> windowMapping(Step step, String tag) throws IOException {
    return ForeignMapping.of(job(), step, tag);
  }

  @Override
  public void close() {
    Optional.ofNullable(job).ifPresent(HarnessJob::close);
  }

  private HarnessJob job() {
    return requireNonNull(job);
  }
}
