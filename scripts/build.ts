import './extract-adcp.ts';
