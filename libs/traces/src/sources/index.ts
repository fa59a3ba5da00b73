export { AllowedSources } from './allowed';
export { expandUrls, withUrlField } from './entries';
export { statUrls, type UrlAccess } from './objects';
export { isUrl } from './url';
