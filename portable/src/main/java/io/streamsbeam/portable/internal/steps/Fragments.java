package io.streamsbeam.portable.internal.steps;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.pardo.Piece;
import io.streamsbeam.engine.internal.spill.WaitingElements;
import io.streamsbeam.portable.internal.prepare.Payloads;
import java.io.IOException;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.model.pipeline.v1.RunnerApi.Components;
import org.apache.beam.model.pipeline.v1.RunnerApi.PTransform;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.DoubleCoder;
import org.apache.beam.sdk.coders.IterableCoder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.util.construction.ModelCoders;
import org.apache.beam.sdk.util.construction.PTransformTranslation;

/** Describes a group's steps to their harness. */
final class Fragments {
  private Fragments() {}

  static Fragment of(GroupHead head) throws IOException {
    HarnessJob job = head.member.job();
    Fragment fragment = new Fragment(job.components);
    for (HarnessStep step : head.group) {
      if (step.member.makesPieces()) {
        addSplitting(fragment, step);
      } else {
        addWithOutputs(fragment, step);
      }
    }
    if (head.member.processesPieces()) {
      fragment.read(sized(head.member), null, pieceCoder(head.member));
    } else {
      addInput(fragment, head);
    }
    return fragment;
  }

  /** Takes pieces, and gives what a drain leaves of each. */
  static Fragment truncation(Member member, WaitingElements.Taker taker) throws IOException {
    Fragment fragment = new Fragment(member.job().components);
    String truncated = member.step().id() + "/truncated";
    fragment.addCollection(truncated, addSized(fragment, member), member.input());
    fragment.add(
        truncated,
        part(
            member,
            PTransformTranslation.SPLITTABLE_TRUNCATE_SIZED_RESTRICTION_URN,
            sized(member),
            truncated));
    fragment.read(sized(member), null, pieceCoder(member));
    fragment.write(truncated, pieceCoder(member), taker);
    return fragment;
  }

  /**
   * A piece's restriction holds its estimator's state too, and its size takes the place of that.
   */
  static WireCoder pieceCoder(Member member) throws IOException {
    Flow input = member.job().graph.flow(member.input());
    Coder<Object> restrictions = member.job().graph.coder(member.payload().getRestrictionCoderId());
    return new WireCoder(
        (value, out) -> {
          Piece piece = (Piece) value;
          input.coder().encode(piece.value(), out);
          restrictions.encode(piece.restriction(), out);
          DoubleCoder.of().encode((Double) piece.estimatorState(), out);
        },
        in ->
            new Piece(
                input.coder().decode(in),
                restrictions.decode(in),
                DoubleCoder.of().decode(in),
                false),
        input.windowCoder());
  }

  private static void addInput(Fragment fragment, GroupHead head) {
    Member member = head.member;
    Components components = member.job().components;
    Flow input = head.input;
    Coder<?> coder = input.coder();
    if (coder instanceof KvCoder<?, ?> pairs
        && pairs.getValueCoder() instanceof IterableCoder<?> values
        && member
            .job()
            .environmentOf(member.step().id())
            .getCapabilitiesList()
            .contains(LargeGroups.CODER)) {
      RunnerApi.Coder given =
          components.getCodersOrThrow(
              components.getPcollectionsOrThrow(member.input()).getCoderId());
      String lazy =
          fragment.addCoder(
              LargeGroups.CODER,
              components.getCodersOrThrow(given.getComponentCoderIds(1)).getComponentCoderIds(0));
      fragment.read(
          member.input(),
          fragment.addCoder(ModelCoders.KV_CODER_URN, given.getComponentCoderIds(0), lazy),
          new WireCoder(
              head.largeGroups.writer(input.keys().coder(), unchecked(values.getElemCoder())),
              input.coder()::decode,
              input.windowCoder()));
    } else {
      fragment.read(member.input(), null, WireCoder.of(input.coder(), input.windowCoder()));
    }
  }

  private static void addWithOutputs(Fragment fragment, HarnessStep step) throws IOException {
    Member member = step.member;
    PTransform transform = member.transform();
    if (member.processesPieces()) {
      addSized(fragment, member);
      transform =
          reading(
                  member,
                  PTransformTranslation.SPLITTABLE_PROCESS_SIZED_ELEMENTS_AND_RESTRICTIONS_URN,
                  sized(member))
              .build();
    }
    fragment.add(
        member.step().id(), transform.toBuilder().setUniqueName(member.step().name()).build());
    for (var output : transform.getOutputsMap().entrySet()) {
      if (member.job().leaves(member.node(), output.getValue())) {
        Flow flow = member.job().graph.flow(output.getValue());
        fragment.write(
            output.getValue(),
            WireCoder.of(flow.coder(), flow.windowCoder()),
            step.output(output.getKey())::emit);
      }
    }
  }

  private static void addSplitting(Fragment fragment, HarnessStep step) throws IOException {
    Member member = step.member;
    String paired = member.step().id() + "/paired";
    fragment.addCollection(paired, pairedCoder(fragment, member), member.input());
    addSized(fragment, member);
    fragment.add(
        paired,
        part(
            member,
            PTransformTranslation.SPLITTABLE_PAIR_WITH_RESTRICTION_URN,
            member.input(),
            paired));
    fragment.add(
        member.step().id(),
        part(
            member,
            PTransformTranslation.SPLITTABLE_SPLIT_AND_SIZE_RESTRICTIONS_URN,
            paired,
            sized(member)));
    fragment.write(sized(member), pieceCoder(member), step.output()::emit);
  }

  private static String sized(Member member) {
    return member.step().id() + "/sized";
  }

  /** Adds the collection of a step's pieces, and returns the id of its coder. */
  private static String addSized(Fragment fragment, Member member) {
    String coder =
        fragment.addCoder(
            ModelCoders.KV_CODER_URN,
            pairedCoder(fragment, member),
            fragment.addCoder(ModelCoders.DOUBLE_CODER_URN));
    fragment.addCollection(sized(member), coder, member.input());
    return coder;
  }

  private static String pairedCoder(Fragment fragment, Member member) {
    return fragment.addCoder(
        ModelCoders.KV_CODER_URN,
        member.job().components.getPcollectionsOrThrow(member.input()).getCoderId(),
        member.payload().getRestrictionCoderId());
  }

  private static PTransform part(Member member, String urn, String input, String output) {
    return reading(member, urn, input).clearOutputs().putOutputs("None", output).build();
  }

  private static PTransform.Builder reading(Member member, String urn, String input) {
    PTransform.Builder part =
        member.transform().toBuilder()
            .setUniqueName(member.step().name())
            .putInputs(Payloads.mainTag(member.transform()), input);
    part.getSpecBuilder().setUrn(urn);
    return part;
  }
}
