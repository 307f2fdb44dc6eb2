package io.streamsbeam.tests.connectors;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * A step of the build: fills the local repository with what the tests give to {@code --with-deps},
 * since they run offline. Sets that are used together may settle on other versions than each alone.
 */
public final class FetchSets {
  static final String RESOLVER = "io.streamsbeam.resolver.internal.ResolverMain";
  static final String WAREHOUSE = "jdbc,org.postgresql:postgresql:42.7.7,csv,s3";
  static final String LAKE = "iceberg,json";
  static final String SHOP = "kafka,sql,jdbc,com.h2database:h2:2.3.232";

  private FetchSets() {}

  /** Takes the resolver's list of shipped libraries. */
  public static void main(String[] arguments) throws Exception {
    Method resolver = Class.forName(RESOLVER).getMethod("main", String[].class);
    List<Callable<Object>> fetches = new ArrayList<>();
    for (String set :
        List.of("gcs", LAKE, WAREHOUSE, SHOP, "sql,kafka", "sql,parquet", "kafka", "avro")) {
      Object words = (arguments[0] + "\0" + set.replace(',', '\0')).split("\0", -1);
      fetches.add(() -> resolver.invoke(null, words));
    }
    ExecutorService threads = Executors.newFixedThreadPool(3);
    try {
      for (Future<Object> fetch : threads.invokeAll(fetches)) {
        fetch.get();
      }
    } finally {
      threads.shutdown();
    }
  }
}
