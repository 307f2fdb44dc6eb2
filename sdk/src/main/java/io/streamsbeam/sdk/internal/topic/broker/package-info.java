/** Finds the MQTT broker and stays connected to it. The only package that uses the MQTT client. */
@NullMarked
package io.streamsbeam.sdk.internal.topic.broker;

import org.jspecify.annotations.NullMarked;
