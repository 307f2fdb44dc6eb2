package io.streamsbeam.sdk.internal.topic.delivery;

import io.streamsbeam.sdk.internal.topic.wire.Receipt;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** The subscribers that one publisher has heard from. Guarded by its {@link Outbox}. */
final class Audience {
  /** How long a silent subscriber is waited for. Longer than the broker waits for it. */
  static final long LEASE_MILLIS = 20_000;

  private static final long FIRST_PATIENCE_MILLIS = 1000;

  private static final class Member {
    long received;
    long consumed;
    long heardAt;

    /** Batches up to this one count as consumed: see {@link #relieveStall}. */
    long excused;

    long patience = FIRST_PATIENCE_MILLIS;
    long progressAt;
  }

  private final Map<UUID, Member> members = new HashMap<>();
  private final Set<UUID> subscriptionsHeard = new HashSet<>();

  void update(Receipt receipt, long now) {
    if (receipt.received() == Receipt.GONE) {
      members.remove(receipt.subscriber());
      return;
    }
    subscriptionsHeard.add(receipt.subscription());
    Member member = members.computeIfAbsent(receipt.subscriber(), id -> new Member());
    if (receipt.received() > member.received || receipt.consumed() > member.consumed) {
      member.progressAt = now;
    }
    member.heardAt = now;
    member.received = Math.max(member.received, receipt.received());
    member.consumed = Math.max(member.consumed, receipt.consumed());
    if (member.consumed >= member.excused) {
      member.patience = FIRST_PATIENCE_MILLIS;
    }
  }

  boolean hasHeardFrom(Set<UUID> subscriptions) {
    return subscriptionsHeard.containsAll(subscriptions);
  }

  /** Silence while the publisher itself was away is nobody's fault. */
  void renewLeases(long now) {
    members.values().forEach(member -> member.heardAt = now);
  }

  /** Returns whether anyone was dropped. */
  boolean dropSilent(long now) {
    return members.values().removeIf(member -> now - member.heardAt > LEASE_MILLIS);
  }

  /**
   * Gives a subscriber that has stopped reading one more window. It may be waiting for this very
   * publisher: in a cycle of topics, or in a checkpoint of a job that holds both ends. The wait
   * doubles until it has caught up, so a subscriber that is only slow buffers a few windows.
   */
  void relieveStall(long now) {
    for (Member member : members.values()) {
      if (member.received > Math.max(member.consumed, member.excused)
          && now - member.progressAt >= member.patience) {
        member.excused = member.received;
        member.patience *= 2;
        member.progressAt = now;
      }
    }
  }

  long receivedByAll() {
    return members.values().stream().mapToLong(m -> m.received).min().orElse(Long.MAX_VALUE);
  }

  long consumedByAll() {
    return members.values().stream()
        .mapToLong(m -> Math.min(m.received, Math.max(m.consumed, m.excused)))
        .min()
        .orElse(Long.MAX_VALUE);
  }
}
