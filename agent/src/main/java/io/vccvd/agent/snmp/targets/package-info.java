/**
 * The notification targets and filters of one configuration, and who owns each, in the terms of RFC 3413. The MIBs show
 * them, and notifications are routed by them. They work on immutable trees, so any thread may use them.
 */
@NullMarked
package io.vccvd.agent.snmp.targets;

import org.jspecify.annotations.NullMarked;
