# Provisions both ends of a pseudowire over NETCONF. A second run changes nothing.
#
#   ansible-playbook -i inventory.yml provision.yml --user admin --ask-pass
- name: Provision the pseudowire blue
  hosts: edges
  connection: ansible.netcommon.netconf
  gather_facts: false
  tasks:
    - name: Configure this end
      ansible.netcommon.netconf_config:
        content: |
          <config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0">
            <tunnels xmlns="urn:vccvd:pseudowire">
              <tunnel>
                <name>to-{{ peer }}</name>
                <local-address>{{ tunnel_address }}</local-address>
                <remote-address>{{ hostvars[peer].tunnel_address }}</remote-address>
                <mpls-udp/>
              </tunnel>
            </tunnels>
            <pseudowires xmlns="urn:vccvd:pseudowire">
              <pseudowire>
                <name>blue</name>
                <tunnel>to-{{ peer }}</tunnel>
                <pw-id>100</pw-id>
                <static-mpls>
                  <in-label>{{ label }}</in-label>
                  <out-label>{{ hostvars[peer].label }}</out-label>
                </static-mpls>
                <vccv>
                  <cv-types>lsp-ping bfd-ach</cv-types>
                </vccv>
              </pseudowire>
            </pseudowires>
          </config>
