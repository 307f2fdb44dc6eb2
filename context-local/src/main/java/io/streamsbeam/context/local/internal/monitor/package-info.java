/** A job's metrics for other monitors: JMX MBeans and Prometheus's text format. */
@NullMarked
package io.streamsbeam.context.local.internal.monitor;

import org.jspecify.annotations.NullMarked;
