name: fhauth
version: ${VERSION}
version_schema: none
arch: ${ARCH}
section: devel
maintainer: The fhauth developers
description: An unofficial terminal explorer for the FinHub API's authentication
recommends: [ca-certificates]
suggests: [xclip, gnome-keyring]
contents:
  - {src: "${BINARY}", dst: /usr/bin/fhauth, expand: true}
  - {src: dist/stage/completions/fhauth.bash, dst: /usr/share/bash-completion/completions/fhauth}
  - {src: dist/stage/completions/fhauth.zsh, dst: /usr/share/zsh/vendor-completions/_fhauth}
  - {src: dist/stage/completions/fhauth.fish, dst: /usr/share/fish/vendor_completions.d/fhauth.fish}
  - {src: README.md, dst: /usr/share/doc/fhauth/README.md}
  - {src: docs, dst: /usr/share/doc/fhauth/docs}
