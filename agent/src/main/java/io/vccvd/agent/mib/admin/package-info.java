/**
 * The MIBs of SNMP's own administration: users, access control, and notification targets. They are views of {@code
 * /system/snmp}, and a SET in them is a transaction of the datastore. Reads run on the SNMP server's thread, and SETs one
 * at a time on another. No secret is readable, and a principal changes only what is its own.
 */
@NullMarked
package io.vccvd.agent.mib.admin;

import org.jspecify.annotations.NullMarked;
