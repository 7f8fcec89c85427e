// Names come from users' files, so they reach the page only as text nodes, never as HTML.

export const STATUS_LABELS = { fail: "fail", not_checked: "not checked", no_load: "no load", pass: "pass" };

export const byId = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function showError(id, message = "") {
  byId(id).textContent = message;
  byId(id).hidden = !message;
}

// Rejects with the service's own reason. The error's `status` is 0 if the service did not answer.
export function request(method, route, body, onUpload) {
  return new Promise((resolve, reject) => {
    const call = new XMLHttpRequest();
    call.open(method, route);
    call.responseType = "json";
    if (onUpload) call.upload.onprogress = (event) => onUpload(event.loaded / event.total);
    call.onloadend = () => {
      if (call.status >= 200 && call.status < 300) return resolve(call.response);
      const fallback = call.status ? `The service answered ${call.status}.` : "The service does not answer.";
      reject(Object.assign(new Error(call.response?.detail ?? fallback), { status: call.status }));
    };
    call.send(body);
  });
}
