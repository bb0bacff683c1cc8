/** Prometheus metrics and a health check over HTTP, read from the managed objects on the server's own threads. */
@NullMarked
package io.vccvd.agent.metrics;

import org.jspecify.annotations.NullMarked;
