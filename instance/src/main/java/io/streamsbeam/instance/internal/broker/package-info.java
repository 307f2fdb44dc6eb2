/** The MQTT broker that carries topics between the instance's jobs: Moquette, embedded. */
@NullMarked
package io.streamsbeam.instance.internal.broker;

import org.jspecify.annotations.NullMarked;
