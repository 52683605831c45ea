apiVersion: v2
name: avails
description: An operator that runs an AdCP sales agent for each publisher
type: application
version: 0.2.0
appVersion: 0.2.0
kubeVersion: ">=1.30.0-0"
keywords: [adcp, advertising, operator]
