/**
 * Who may reach which objects. The communities, users and views of one configuration are turned into SNMP4J-Agent's
 * view-based access control (RFC 3415) and community table (RFC 3584), which make the decisions. Nothing here changes once
 * it is built, so any thread may use it; a new configuration gets new objects.
 */
@NullMarked
package io.vccvd.agent.snmp.access;

import org.jspecify.annotations.NullMarked;
