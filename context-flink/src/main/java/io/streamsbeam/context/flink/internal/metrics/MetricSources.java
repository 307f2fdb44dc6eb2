package io.streamsbeam.context.flink.internal.metrics;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.beam.runners.core.metrics.MetricsContainerStepMap;
import org.apache.beam.runners.flink.metrics.FlinkMetricContainer;
import org.apache.beam.runners.flink.metrics.FlinkMetricContainerWithoutAccumulator;
import org.apache.beam.runners.flink.metrics.ReaderInvocationUtil;
import org.apache.flink.api.common.functions.Function;
import org.apache.flink.api.common.io.InputFormat;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.metrics.groups.OperatorMetricGroup;
import org.apache.flink.runtime.metrics.scope.ScopeFormat;
import org.apache.flink.runtime.operators.chaining.ChainedDriver;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.StreamOperator;
import org.apache.flink.streaming.runtime.tasks.OperatorChain;
import org.apache.flink.streaming.runtime.tasks.StreamOperatorWrapper;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a task's operators keep their metrics. Beam hands them out only when an operator
 * closes, and its copies in Flink's metric system have lost their step, their kind and the dots in
 * their names. So this follows private fields, by their types alone, from the task down.
 */
final class MetricSources {
  private static final List<Class<?>> LINKS =
      List.of(
          OperatorChain.class,
          StreamOperatorWrapper.class,
          StreamOperator.class,
          ChainedDriver.class,
          Function.class,
          InputFormat.class,
          SourceReader.class,
          ReaderInvocationUtil.class,
          FlinkMetricContainer.class,
          FlinkMetricContainerWithoutAccumulator.class);

  private static final ClassValue<List<Field>> FIELDS =
      new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
          List<Field> fields = new ArrayList<>();
          for (Class<?> c = type; c != null && !c.getModule().isNamed(); c = c.getSuperclass()) {
            try {
              for (Field field : c.getDeclaredFields()) {
                if (!Modifier.isStatic(field.getModifiers())
                    && !field.getType().isPrimitive()
                    && field.trySetAccessible()) {
                  fields.add(field);
                }
              }
            } catch (NoClassDefFoundError optionalLibrary) {
              // The classes that lead to metrics name none.
            }
          }
          return fields;
        }
      };

  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final List<MetricsContainerStepMap> containers = new ArrayList<>();
  private final Map<OperatorMetricGroup, String> operators = new HashMap<>();

  MetricSources(Object task, Object taskMetricGroup) {
    follow(task);
    follow(taskMetricGroup);
  }

  List<MetricsContainerStepMap> containers() {
    return containers;
  }

  /** The operators' own metrics, each with the fullest name that is known of it. */
  Map<OperatorMetricGroup, String> operators() {
    return operators;
  }

  private void follow(Object holder) {
    for (Field field : FIELDS.get(holder.getClass())) {
      try {
        Object value = field.get(holder);
        if (field.getName().equals("chainedTasks") && value instanceof Collection<?> drivers) {
          drivers.forEach(this::visit);
        } else if (field.getName().equals("operators") && value instanceof Map<?, ?> groups) {
          groups.values().forEach(this::visit);
        } else {
          visit(value);
        }
      } catch (ConcurrentModificationException stillStarting) {
        // The next report finds the rest.
      } catch (IllegalAccessException e) {
        throw new LinkageError(e.getMessage(), e);
      }
    }
  }

  private void visit(@Nullable Object value) {
    if (value instanceof MetricsContainerStepMap container && seen.add(value)) {
      containers.add(container);
    } else if (value instanceof OperatorMetricGroup group) {
      operators.putIfAbsent(
          group, group.getAllVariables().getOrDefault(ScopeFormat.SCOPE_OPERATOR_NAME, ""));
    } else if (value != null
        && LINKS.stream().anyMatch(link -> link.isInstance(value))
        && seen.add(value)) {
      follow(value);
      if (value instanceof AbstractStreamOperator<?> operator
          && operator.getMetricGroup() != null) {
        operators.put(operator.getMetricGroup(), operator.getOperatorConfig().getOperatorName());
      }
    }
  }
}
