package io.streamsbeam.instance.internal.http;

import java.io.IOException;

/** Adds routes that share a guard. A path may hold variables, as in {@code /jobs/{job}}. */
public final class Routes {
  /** Answers a request. */
  public interface Action {
    void answer(ServerExchange exchange) throws IOException;
  }

  /** Runs before a route's action, and before any of the body is read. */
  public interface Guard {
    /** Returns true to let the request pass. Otherwise it has answered, or it throws. */
    boolean admits(ServerExchange exchange) throws IOException;
  }

  private final Router router;
  private final Guard guard;

  Routes(Router router, Guard guard) {
    this.router = router;
    this.guard = guard;
  }

  public void get(String path, Action action) {
    router.add("GET", path, guard, action);
  }

  public void post(String path, Action action) {
    router.add("POST", path, guard, action);
  }

  public void put(String path, Action action) {
    router.add("PUT", path, guard, action);
  }

  public void patch(String path, Action action) {
    router.add("PATCH", path, guard, action);
  }

  public void delete(String path, Action action) {
    router.add("DELETE", path, guard, action);
  }
}
