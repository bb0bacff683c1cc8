/**
 * Prometheus metrics and a health check. The Prometheus client writes them from the managed objects, which it only reads,
 * and Netty serves them. Netty's one thread moves bytes; each answer is made on a worker thread, which may wait.
 */
@NullMarked
package io.vccvd.agent.metrics;

import org.jspecify.annotations.NullMarked;
