package io.streamsbeam.translator.context;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The state that a job starts with: a savepoint's, or that of a job which it replaces.
 *
 * @param savepoint as the user named it; null for an update
 * @param job the id of the job to replace, in the same context; null for a savepoint
 * @param nameMapping the new names of renamed transforms, by their old ones
 * @param dropState whether state that no step claims may be left behind
 */
public record StartingState(
    @Nullable String savepoint,
    @Nullable String job,
    Map<String, String> nameMapping,
    boolean dropState) {
  public StartingState {
    if ((savepoint == null) == (job == null)) {
      throw new IllegalArgumentException("State comes from either a savepoint or a job");
    }
    nameMapping = Map.copyOf(nameMapping);
  }

  /** The same, from the savepoint at another place. */
  public StartingState at(String place) {
    return new StartingState(place, null, nameMapping, dropState);
  }
}
