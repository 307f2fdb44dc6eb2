package io.streamsbeam.instance.internal.broker;

import io.moquette.broker.ISubscriptionsRepository;
import io.moquette.broker.subscriptions.ISubscriptionsDirectory;
import io.moquette.broker.subscriptions.Subscription;
import io.moquette.broker.subscriptions.Topic;
import java.util.List;
import java.util.Set;

/**
 * Changes Moquette's subscriptions one at a time. In 0.17, removing one can take along another that
 * is added at that moment, whose client then gets nothing; 0.18 needs no such help. Matching takes
 * no lock.
 */
final class SerialSubscriptions implements ISubscriptionsDirectory {
  private final ISubscriptionsDirectory directory;

  SerialSubscriptions(ISubscriptionsDirectory directory) {
    this.directory = directory;
  }

  @Override
  public synchronized void add(Subscription subscription) {
    directory.add(subscription);
  }

  @Override
  public synchronized void removeSubscription(Topic filter, String clientId) {
    directory.removeSubscription(filter, clientId);
  }

  @Override
  public void init(ISubscriptionsRepository repository) {
    directory.init(repository);
  }

  @Override
  public Set<String> listAllSessionIds() {
    return directory.listAllSessionIds();
  }

  @Override
  public List<Subscription> matchWithoutQosSharpening(Topic topic) {
    return directory.matchWithoutQosSharpening(topic);
  }

  @Override
  public List<Subscription> matchQosSharpening(Topic topic) {
    return directory.matchQosSharpening(topic);
  }

  @Override
  public int size() {
    return directory.size();
  }

  @Override
  public String dumpTree() {
    return directory.dumpTree();
  }
}
