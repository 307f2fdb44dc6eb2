/**
 * The SPL operator that runs a bundle on IBM Streams. It runs in the JVM of Streams, so it is
 * compiled for Java 8 and uses nothing but the JDK and the operator API.
 */
package io.streamsbeam.context.bundle.operator;
